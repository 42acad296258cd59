//! The cashier again: what does it look like as GPSS blocks?

use des_runtime::prelude::*;

simulation! {
    /// One cashier, as a flow of transactions.
    pub model CashierGpss;

    parameters { iat_mean: f64 = 10.0, end_time: f64 = 480.0 }
    streams { iat ~ Exponential::mean(iat_mean), service ~ Uniform::spread(5.0, 3.0) }

    gpss {
        GENERATE  iat(),,0
        QUEUE     line
        SEIZE     cashier
        DEPART    line
        ADVANCE   service()
        RELEASE   cashier
        TERMINATE

        GENERATE  end_time
        TERMINATE 1
        START     1
    }
}

fn main() -> ExitCode {
    CashierGpss::main()
}
