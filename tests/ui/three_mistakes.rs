// 3 mistakes
use des_runtime::prelude::*;

simulation! {
    model Shop;
    parameters { rate: f64 = 1.0 }
    variables { queue_length: u32 = 0 }
    event start { schedule arrival relative 0; }
    event arrival {
        rate = 2.0;
        queue_lenght += 1;
        schedule arrival in 5;
    }
}

fn main() -> ExitCode {
    Shop::main()
}
