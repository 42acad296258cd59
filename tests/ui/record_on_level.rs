use des_runtime::prelude::*;

simulation! {
    model Shop;
    variables { queue_length: u32 = 0 }
    statistics { queue: time_weighted(queue_length) }
    event start { schedule arrival relative 0; }
    event arrival { queue.record(1.0); }
}

fn main() -> ExitCode {
    Shop::main()
}
