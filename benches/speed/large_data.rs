//! A statistic's accuracy over 1e9 observations, and the cost of reading a long file.

use crate::harness::{Table, best_of_each, peak_bytes, run};
use des_runtime::prelude::*;
use std::fmt::Write;

simulation! {
    model Offset;

    statistics { size: tally }

    event start {
        for k in 0..1_000_000_000_u32 {
            size.record(1e9 + f64::from(k % 10) / 8.0);
        }
    }
}

pub fn run_both() {
    let report = run(Offset::setup());
    let table = Table::new("1e9 observations of 1e9 plus a little", ["figure", "relative error"]);
    // Ten equally likely values, an eighth apart.
    for (figure, exact) in [("size.mean", 1e9 + 4.5 / 8.0), ("size.sd", (8.25 * 1e9 / (1e9 - 1.0_f64)).sqrt() / 8.0)] {
        table.row([&figure, &format!("{:.0e}", (report.figure(figure).unwrap() / exact - 1.0).abs())]);
    }

    let table = Table::new("Reading a CSV column", ["values", "ns each", "bytes each"]);
    for values in [100_000, 10_000_000] {
        let (file, mut text) = (tempfile::NamedTempFile::new().unwrap(), "n,gap\n".to_owned());
        (0..values).for_each(|k| writeln!(text, "{k},{}.25", k % 100).unwrap());
        std::fs::write(&file, text).unwrap();
        let mut read = || assert_eq!(des_runtime::input::read_column(&file, Some("gap")).unwrap().len(), values);
        let [time] = best_of_each(2, values, [&mut read]);
        table.row([&values, &time, &(peak_bytes(read) / values)]);
    }
}
