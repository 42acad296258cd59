use des_runtime::prelude::*;

simulation! {
    model Shop;
    gpss {
        GENERATE 10
        again ADVANCE 1
        TRANSFER .3,,agian
        TERMINATE 1
        START 10
    }
}

fn main() -> ExitCode {
    Shop::main()
}
