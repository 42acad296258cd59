use des_runtime::prelude::*;

simulation! {
    model Shop;
    event start { schedule arrival relative 0; }
    event arrival { schedule arrival relative -1; }
}

fn main() -> ExitCode {
    Shop::main()
}
