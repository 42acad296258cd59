//! Our code beside its baselines. `cargo bench -- NAME` runs the groups whose name contains NAME.

mod harness;
mod hold;

fn main() {
    let groups: [(&str, fn()); _] = [("hold", hold::speed), ("list-memory", hold::memory)];
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in groups {
        if wanted.is_empty() || wanted.iter().any(|word| name.contains(word)) {
            run();
        }
    }
}
