use des_runtime::prelude::*;

simulation! {
    model Shop;
    parameters { rate: f64 = 1.0 }
    event start { schedule arrival relative 0; }
    event arrival { rate = 2.0; }
}

fn main() -> ExitCode {
    Shop::main()
}
