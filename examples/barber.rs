//! How busy is a barber with two kinds of customer? The program is a GPSS file, as it would be handed in.

use des_runtime::prelude::*;

simulation! {
    /// A barber shop over 500 days.
    pub model Barber;

    gpss "barber.gps";
}

fn main() -> ExitCode {
    Barber::main()
}
