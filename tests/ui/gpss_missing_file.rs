use des_runtime::prelude::*;

simulation! {
    model Shop;
    gpss "nowhere.gps";
}

fn main() -> ExitCode {
    Shop::main()
}
