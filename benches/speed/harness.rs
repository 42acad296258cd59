//! Timing side by side, peak memory, and the tables they are printed in.

use std::fmt::Display;
use std::time::Instant;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// Nanoseconds a unit for each contender. They take turns, so that a noisy spell hits all alike.
pub fn best_of_each<const N: usize>(rounds: usize, units: usize, mut contenders: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (contender, best) in contenders.iter_mut().zip(&mut best) {
            let start = Instant::now();
            contender();
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / units as f64);
        }
    }
    best
}

/// The most heap that `work` had allocated at once.
pub fn peak_bytes(work: impl FnOnce()) -> usize {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    work();
    HEAP.peak_usage() - before
}

pub struct Table<const N: usize>;

impl<const N: usize> Table<N> {
    pub fn new(title: &str, columns: [&str; N]) -> Self {
        println!("\n{title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(N));
        Self
    }

    pub fn row(&self, cells: [&dyn Display; N]) {
        let cell = |cell: &dyn Display| match cell.to_string() {
            text if text.contains('.') && text.parse::<f64>().is_ok() => format!("{cell:.2}"),
            text => text,
        };
        println!("| {} |", cells.map(cell).join(" | "));
    }
}
