use des_runtime::prelude::*;

simulation! {
    model Shop;
    event start { schedule arrival relative 0; }
    event arrival { schedule departure relative 1; }
    event departure(_customer: u32) {}
}

fn main() -> ExitCode {
    Shop::main()
}
