use des_runtime::prelude::*;

simulation! {
    model Shop;
    routine serve() { hold 1; }
    event start { schedule arrival relative 0; }
    event arrival { serve(); }
}

fn main() -> ExitCode {
    Shop::main()
}
