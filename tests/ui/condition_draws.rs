use des_runtime::prelude::*;

simulation! {
    model Shop;
    streams { iat ~ Exponential::mean(2.0) }
    activity begin when iat() > 1.0 { stop; }
}

fn main() -> ExitCode {
    Shop::main()
}
