use des_runtime::prelude::*;

simulation! {
    model Shop;
    statistic { served: counter }
    event start { schedule arrival relative 0; }
    event arrival {}
}

fn main() -> ExitCode {
    Shop::main()
}
