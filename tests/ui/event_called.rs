use des_runtime::prelude::*;

simulation! {
    model Shop;
    event start { schedule arrival relative 0; }
    event arrival { arrival(); }
}

fn main() -> ExitCode {
    Shop::main()
}
