use des_runtime::prelude::*;

simulation! {
    model Shop;
    variables { server: {Idle, Busy} = Idle }
    event start { schedule arrival relative 0; }
    event arrival { server = Bussy; }
}

fn main() -> ExitCode {
    Shop::main()
}
