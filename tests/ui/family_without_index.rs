use des_runtime::prelude::*;

simulation! {
    model Shop;
    statistics { wait[i in 0..2]: tally }
    event start { schedule arrival relative 0; }
    event arrival { wait.record(1.0); }
}

fn main() -> ExitCode {
    Shop::main()
}
