use des_runtime::prelude::*;

simulation! {
    model Shop;
    gpss {
        GENERATE 10
        TERMINATE 1
        GENERATE 5
        ADVANCE 1
        START 10
    }
}

fn main() -> ExitCode {
    Shop::main()
}
