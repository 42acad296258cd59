use des_runtime::prelude::*;

simulation! {
    model Shop;
    streams { iat ~ Exponential::mean(2.0) }
    event start { schedule arrival relative 0; }
    event arrival { schedule arrival relative iat; }
}

fn main() -> ExitCode {
    Shop::main()
}
