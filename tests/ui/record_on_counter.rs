use des_runtime::prelude::*;

simulation! {
    model Shop;
    statistics { served: counter }
    event start { schedule arrival relative 0; }
    event arrival { served.record(1.0); }
}

fn main() -> ExitCode {
    Shop::main()
}
