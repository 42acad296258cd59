use des_runtime::prelude::*;

simulation! {
    model Shop;
    variables {
        busy: bool = false
        queue_length: u32 = 0
    }
    event start { schedule arrival relative 0; }
    event arrival {}
}

fn main() -> ExitCode {
    Shop::main()
}
