use des_runtime::prelude::*;

simulation! {
    model Shop;
    event start { schedule arrival relative 0; }
    event arrival { schedule departure relative 0; }
    event departure { schedule arrival absolute now; }
}

fn main() -> ExitCode {
    Shop::main()
}
