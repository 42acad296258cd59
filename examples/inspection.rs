//! How much load does rework add, when 15% of sets fail inspection and come back after adjusting?

use des_runtime::prelude::*;

simulation! {
    /// Two inspectors and an adjuster, after a warm-up. Times are in minutes.
    pub model Inspection;

    gpss {
        inspectors STORAGE   2
        transit    TABLE     M1,10,20,10

                   GENERATE  5.5,2
        check      QUEUE     before_check
                   ENTER     inspectors
                   DEPART    before_check
                   ADVANCE   9,3
                   LEAVE     inspectors
                   TRANSFER  .15,,adjust
                   TABULATE  transit
                   TERMINATE 1

        adjust     QUEUE     before_adjusting
                   SEIZE     adjuster
                   DEPART    before_adjusting
                   ADVANCE   30,10
                   RELEASE   adjuster
                   TRANSFER  ,check

                   START     1000,NP
                   RESET
                   START     100000
    }
}

fn main() -> ExitCode {
    Inspection::main()
}
