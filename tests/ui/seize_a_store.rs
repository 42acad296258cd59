use des_runtime::prelude::*;

simulation! {
    model Shop;
    resources { shelf: store<u32> }
    event start { activate customer; }
    process customer { seize shelf; }
}

fn main() -> ExitCode {
    Shop::main()
}
