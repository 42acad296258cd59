//! How long does an order take when its three parts are made side by side and then put together?

use des_runtime::prelude::*;

simulation! {
    /// An order splits into parts, each for its own machine. Times are in minutes.
    pub model Assembly;

    gpss {
        lead_time TABLE     M1,16,2,8

                  GENERATE  30,5
                  SPLIT     2,,part       // numbers the three parts 1, 2 and 3
                  SEIZE     P$part
                  ADVANCE   12,8
                  RELEASE   P$part
                  ASSEMBLE  3
                  SEIZE     fitter
                  ADVANCE   5
                  RELEASE   fitter
                  TABULATE  lead_time
                  TERMINATE 1
                  START     20000
    }
}

fn main() -> ExitCode {
    Assembly::main()
}
