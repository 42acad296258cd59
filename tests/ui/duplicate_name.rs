use des_runtime::prelude::*;

simulation! {
    model Shop;
    variables { queue_length: u32 = 0 }
    statistics { queue_length: tally }
    event start { schedule arrival relative 0; }
    event arrival {}
}

fn main() -> ExitCode {
    Shop::main()
}
