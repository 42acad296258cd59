//! Who should the tool crib's clerk serve first? Compare `--sweep quick_priority=0,1`.

use des_runtime::prelude::*;

simulation! {
    /// One clerk, and mechanics with quick and with slow requests. Times are in seconds.
    pub model ToolCrib;

    parameters {
        /// The priority of quick requests. Slow ones have 0.
        quick_priority: i32 = 1,
        hours: f64 = 1000.0,
    }

    gpss {
        GENERATE  (EXPONENTIAL(1,0,600))
        QUEUE     slow
        SEIZE     clerk
        DEPART    slow
        ADVANCE   300,90
        RELEASE   clerk
        TERMINATE

        GENERATE  (EXPONENTIAL(1,0,400)),,,,quick_priority
        QUEUE     quick
        SEIZE     clerk
        DEPART    quick
        ADVANCE   100,30
        RELEASE   clerk
        TERMINATE

        GENERATE  (3600 * hours)
        TERMINATE 1
        START     1
    }
}

fn main() -> ExitCode {
    ToolCrib::main()
}
