use des_runtime::prelude::*;

simulation! {
    model Shop;
    resources { teller: resource(1) }
    event start { activate customer; }
    process customer { seize teler; release teller; }
}

fn main() -> ExitCode {
    Shop::main()
}
