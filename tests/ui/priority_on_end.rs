use des_runtime::prelude::*;

simulation! {
    model Shop;
    event end priority 2 {}
}

fn main() -> ExitCode {
    Shop::main()
}
