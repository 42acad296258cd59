use des_runtime::prelude::*;

simulation! {
    model Shop;
    variables { line: Vec<u32> }
    activity begin when line.pop().is_some() { stop; }
}

fn main() -> ExitCode {
    Shop::main()
}
