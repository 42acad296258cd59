use des_runtime::prelude::*;

simulation! {
    model Shop;
    variables { queue_length: u32 = 0 }
    event start { schedule arrival relative 0; }
    event arrival { let queue_length = 1; }
}

fn main() -> ExitCode {
    Shop::main()
}
