//! That the calendar finds a good width and keeps its costs amortised, which the order of events cannot show.

use super::*;
use crate::fel::entry::{ANONYMOUS, Key};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

/// Work done for each event of a stretch of the hold model.
#[derive(Debug, Default)]
struct Work {
    /// Entries looked at by sweeps and rebuilds, at most.
    swept: f64,
    /// Insertions into the sorted run.
    inserted: f64,
    /// Runs sorted.
    runs: f64,
}

struct Hold {
    calendar: Calendar<()>,
    random: Rng,
    scheduled: u64,
}

impl Hold {
    fn of(pending: usize, start: u64, spread: u64) -> Self {
        let mut hold = Self { calendar: Calendar::new(), random: Rng::seed_from_u64(1), scheduled: 0 };
        let first = Vec::from_iter((0..25).map(|_| hold.entry(start, spread)));
        hold.calendar.start(first.into_iter());
        hold.add(pending - 25, start, spread);
        hold
    }

    fn add(&mut self, count: usize, now: u64, spread: u64) {
        for _ in 0..count {
            let entry = self.entry(now, spread);
            self.calendar.push(entry);
        }
    }

    fn entry(&mut self, now: u64, spread: u64) -> Entry<()> {
        self.scheduled += 1;
        let time = now + self.random.random_range(0..spread);
        Entry::new(Key { time, rank: 0, order: self.scheduled }, ANONYMOUS, None)
    }

    /// The first time, and whether a run was sorted.
    fn pop(&mut self) -> (u64, bool) {
        if let Some((entry, _)) = self.calendar.pop_within_run() {
            return (entry.time, false);
        }
        let time = self.calendar.take_first().unwrap().time;
        self.calendar.refill();
        (time, true)
    }

    fn run(&mut self, events: usize, spread: u64) -> Work {
        let (mut work, share) = (Work::default(), 1.0 / events as f64);
        for _ in 0..events {
            let swept_at = self.calendar.fired_at_sweep;
            let (now, is_new_run) = self.pop();
            let entry = self.entry(now, spread);
            work.inserted += share * f64::from(entry.time <= self.calendar.end_of_today);
            self.calendar.push(entry);
            work.runs += share * f64::from(is_new_run);
            work.swept += share * f64::from(swept_at != self.calendar.fired_at_sweep) * self.calendar.len as f64;
        }
        work
    }
}

#[track_caller]
fn assert_tuned(work: &Work, pending: usize) {
    let day = ((pending + 128) as f64).sqrt();
    assert!((0.33..3.0).contains(&(work.runs * day)), "{work:?}");
    assert!(work.inserted < 1.5 * day / pending as f64 && work.swept < 0.3, "{work:?}");
}

#[test]
fn the_width_follows_the_pace_of_events() {
    for pending in [100, 2000] {
        let mut hold = Hold::of(pending, 1 << 50, 1 << 30);
        for spread in [1 << 30, 1 << 40, 1 << 37, 1 << 39, 1 << 35] {
            let change = hold.run(20 * pending + 1000, spread);
            assert!(change.swept < 2.0, "{change:?}");
            assert_tuned(&hold.run(3 * pending + 500, spread), pending);
        }
    }
}

#[test]
fn the_first_width_is_judged_from_the_pending_times() {
    let work = Hold::of(1700, 1 << 50, 1 << 30).run(800, 1 << 30);
    assert_tuned(&work, 1700);
}

#[test]
fn a_crowd_within_one_day_narrows_the_days() {
    let mut hold = Hold::of(2000, 1 << 50, 1 << 45);
    hold.add(1000, hold.calendar.first_time(), 1 << 20);
    assert!(hold.run(1000, 1 << 20).inserted > 0.99);
    hold.run(10_000, 1 << 20);
    let work = hold.run(3000, 1 << 20);
    assert!(work.inserted < 0.1, "{work:?}");
}

#[test]
fn a_large_calendar_sorts_a_few_hundred_entries_at_a_time() {
    let mut calendar = Hold::of(300_000, 1 << 50, 1 << 40).calendar;
    calendar.rebuild(None);
    let (sorted, hours) = (calendar.front.iter().count(), calendar.hours.bags().len());
    assert!((128..1024).contains(&sorted) && (8..64).contains(&hours), "{sorted} sorted, {hours} hours");
}

#[test]
fn a_shrinking_calendar_gives_its_days_back() {
    let mut hold = Hold::of(20_000, 0, 1 << 40);
    let days = hold.calendar.ring.bags().count();
    (0..19_900).for_each(|_| _ = hold.pop());
    assert!(hold.calendar.ring.bags().count() * 4 <= days);
}
