//! Ordinary Rust and awkward names work in a model.

use crate::support::{report, state};

#[forbid(unsafe_code)]
#[deny(clippy::pedantic, missing_docs, unused)]
#[allow(dead_code, reason = "they are here to get in the way")]
pub mod crowded {
    //! A module that has taken the prelude's names.

    struct Result;
    struct Option;
    struct Vec;
    struct State;
    struct Event;
    struct String;
    struct Default;
    enum Mine {
        Some,
        None,
        Ok,
    }
    use Mine::{None, Ok, Some};

    renamed::simulation! {
        /// Uses the names that generated code might.
        pub model Awkward;

        parameters { r#gen: u32 = 1, policy: {Fifo, Lifo} = Fifo }
        variables {
            sim: u32 = r#gen, state: u32 = sim + 1, time: u32, event: {Idle, Busy} = Idle, rng: u32, queue: u32,
            core: u32, kernel: u32, world: u32, r#type: {Idle, Open, Shut} = Open,
        }
        resources { frame: store<u32> }

        event start { schedule r#move relative 1; activate worker; }
        event r#move {
            let _ = (Some, None, Ok);
            (time, rng, queue, core, kernel) = (sim, state, 3, 4, 5);
            if event == Idle && Open == r#type && policy != Lifo {
                r#type = Idle;
                event = Busy;
            }
            world = match r#type { Idle => 6, Open | Shut => 0 };
        }
        process worker { put 1 into frame; hold 1; }
    }

    /// The runtime under another name.
    mod renamed {
        pub use des_runtime::simulation;
    }
}

#[test]
fn names_of_ours_and_of_the_prelude_are_free() {
    use crowded::*;
    let AwkwardVariables { time, rng, queue, core, kernel, world, event, r#type, .. } =
        state(Awkward::setup().set("gen", "1"));
    assert_eq!([time, rng, queue, core, kernel, world], [1, 2, 3, 4, 5, 6]);
    assert_eq!((event, r#type), (AwkwardEventValue::Busy, AwkwardType::Idle));
    assert_eq!(state(Awkward::setup().set("policy", "Lifo")).world, 0);
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Job {
    now: f64,
    total: u32,
}

impl Job {
    fn release(&mut self) -> u32 {
        self.total += 1;
        self.total
    }
}

#[test]
fn model_names_work_wherever_a_local_would() {
    use des_runtime::prelude::*;
    use std::collections::{BTreeMap, VecDeque};
    use std::fmt::Write;

    const LIMIT: u32 = 3;
    fn get(value: u32) -> u32 {
        value
    }

    simulation! {
        model Inside;

        parameters { width: usize = 6 }
        declare variables { total: u32 = 2, line: VecDeque<f64> = VecDeque::from([0.5, 1.0]), door: {Idle, Open}, job: Job }
        variables { texts: Vec<String>, counts: Vec<u32> = vec![0; 4], by_key: BTreeMap<u32, u32>, log: String }
        streams { service ~ Constant::new(2.0) }
        statistics { wait: tally, done: counter, summed: time_weighted(sum_of_counts()) }

        routine next() -> usize {
            counts[0] += 1;
            counts[0] as usize
        }
        routine sum_of_counts() -> u32 { counts.iter().sum() }
        routine begin(server: usize, duration: f64) {
            if server > 9 {
                return;
            }
            texts.push(format!("{server} {duration}"));
        }
        routine largest<T: PartialOrd + Copy>(items: &[T]) -> Option<T> {
            items.iter().copied().reduce(|a, b| if a < b { b } else { a })
        }
        routine countdown(from: u32) -> u32 { if from == 0 { total } else { countdown(from - 1) + 1 } }

        event start { schedule go relative 1.5; }
        event go {
            let (hold, mut release, cancel) = (1, get(LIMIT), true);
            release -= hold * 2 - 1;
            let stop = cancel && matches!(door, Idle if total == release);
            assert!(if cancel { stop } else { !stop }, "{total}");
            job = Job { now, total };
            job.release();
            let Job { total: ref mut inner, .. } = job;
            *inner += 1;
            wait.record(now - line.pop_front().unwrap());
            wait.record(wait.mean() + 1.0);
            line.push_back(line.pop_front().unwrap());
            begin(next(), service());
            begin(99, 0.0);
            counts[next()] += next() as u32;
            counts.push(next() as u32);
            counts[counts.len() - 3] = counts[next() - 2];
            *by_key.entry(total).or_default() += largest(&counts).unwrap();
            for waiting in &line {
                begin(sum_of_counts() as usize % 10, *waiting);
            }
            done.add((0..3).map(|k| k * total).sum::<u32>());
            texts.push(format!("{now:.2}|{total:width$}|{{total}}|{0}|{total:?}|{x}", door, x = countdown(3)));
            write!(log, "{total} {}", serde_json::json!({ "total": total, "mean": [wait.mean()] })).unwrap();
            texts.extend(vec![log.clone(); total as usize - 1]);
        }
    }

    let done = state(Inside::setup());
    assert_eq!(
        (done.job, done.counts, done.by_key),
        (Job { now: 1.5, total: 4 }, vec![5, 0, 2, 2, 4], BTreeMap::from([(2, 5)]))
    );
    assert_eq!(done.texts, ["1 2", "3 1", "1.50|     2|{total}|Idle|2|5", r#"2 {"mean":[1.5],"total":2}"#]);
    assert_eq!(report(Inside::setup()).figure("done.count"), Some(6.0));
}

#[test]
fn a_model_can_come_from_another_macro() {
    macro_rules! ticker {
        ($model:ident, $event:ident, $count:ident: $type:ty, $delay:expr, $body:block) => {
            des_runtime::simulation! {
                model $model;
                variables { $count: $type, last: f64 }
                event start { schedule $event relative $delay; }
                event $event {
                    $body
                    last = now;
                    if $count < 6 { schedule $event relative $delay * 2; }
                }
            }
        };
    }
    ticker!(Ticker, tick, ticks: u32, 1 + 1, { ticks += 2 });
    assert_eq!(state(Ticker::setup()).last, 10.0);
}
