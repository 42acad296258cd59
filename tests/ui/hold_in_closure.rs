use des_runtime::prelude::*;

simulation! {
    model Shop;
    event start { activate customer; }
    process customer { (0..3).for_each(|_| { hold 1; }); }
}

fn main() -> ExitCode {
    Shop::main()
}
