//! How many berths does a harbour need, when large ships take two and every movement takes a tug?

use des_runtime::prelude::*;

simulation! {
    /// Berths and tugs as storages. Times are in hours.
    pub model Harbour;

    parameters { berth_count: u32 = 6, tug_count: u32 = 2 }

    gpss {
        berths  STORAGE   berth_count
        tugs    STORAGE   tug_count
        size    FUNCTION  RN1,D2
        .7,1/1,2
        loading FUNCTION  P$need,D2
        1,18/2,30

                GENERATE  (EXPONENTIAL(1,0,8))
                ASSIGN    need,FN$size
                QUEUE     roads
                ENTER     berths,P$need
                ENTER     tugs
                DEPART    roads
                ADVANCE   1
                LEAVE     tugs
                ADVANCE   FN$loading,6
                ENTER     tugs
                ADVANCE   .5
                LEAVE     tugs
                LEAVE     berths,P$need
                TERMINATE 1
                START     50000
    }
}

fn main() -> ExitCode {
    Harbour::main()
}
