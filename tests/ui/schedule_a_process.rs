use des_runtime::prelude::*;

simulation! {
    model Shop;
    event start { schedule customer relative 1; }
    process customer { hold 1; }
}

fn main() -> ExitCode {
    Shop::main()
}
