use des_runtime::prelude::*;

simulation! {
    model Shop;
    variables { queue_length: u32 = 0 }
    statistics { queue: time_weigthed(queue_length) }
    event start { schedule arrival relative 0; }
    event arrival {}
}

fn main() -> ExitCode {
    Shop::main()
}
