use des_runtime::prelude::*;

simulation! {
    model Shop;
    clock u64;
    event start { schedule arrival relative 0; }
    event arrival { schedule arrival relative 1.5; }
}

fn main() -> ExitCode {
    Shop::main()
}
