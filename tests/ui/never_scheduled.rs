#![deny(warnings)]
use des_runtime::prelude::*;

simulation! {
    model Shop;
    event arrival {}
}

fn main() -> ExitCode {
    Shop::main()
}
