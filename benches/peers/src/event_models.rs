//! The workloads as events, for the simulators that schedule events.
//!
//! Each is one component that sends no messages and ignores a stale timer rather than cancel it,
//! which spares those simulators their dearest operations.

use des_runtime::rand::{RngExt, SeedableRng};
use des_runtime::rand_distr::Exp1;
use des_runtime::random::Xoshiro256PlusPlus;
use std::collections::VecDeque;

pub type Event = u32;
const ARRIVAL: Event = Event::MAX;
const DEPARTURE: Event = Event::MAX - 1;

pub trait EventModel: Default + Send + 'static {
    /// `schedule` takes a delay and an event.
    fn start(&mut self, schedule: impl FnMut(f64, Event));
    fn handle(&mut self, now: f64, event: Event, schedule: impl FnMut(f64, Event));
    fn answer(&self, end: f64) -> f64;
}

pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    pub fn new(seed: usize) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed as u64))
    }

    #[inline]
    pub fn exponential(&mut self, mean: f64) -> f64 {
        mean * self.0.sample::<f64, _>(Exp1)
    }
}

impl Default for Stream {
    fn default() -> Self {
        Self::new(usize::MAX)
    }
}

/// A count, and its integral over time.
#[derive(Clone, Copy, Default)]
pub struct Level {
    pub count: i32,
    since: f64,
    area: f64,
}

impl Level {
    #[inline]
    pub fn changed(self, now: f64, by: i32) -> Self {
        Self { count: self.count + by, since: now, area: self.area + f64::from(self.count) * (now - self.since) }
    }

    pub fn mean(self, end: f64) -> f64 {
        self.changed(end, 0).area / end
    }
}

#[derive(Default)]
pub struct Mm1 {
    random: Stream,
    waiting: Level,
    busy: Level,
}

impl EventModel for Mm1 {
    fn start(&mut self, mut schedule: impl FnMut(f64, Event)) {
        schedule(self.random.exponential(1.0 / 0.9), ARRIVAL);
    }

    #[inline]
    fn handle(&mut self, now: f64, event: Event, mut schedule: impl FnMut(f64, Event)) {
        if event == ARRIVAL {
            self.start(&mut schedule);
        }
        match (event, self.busy.count, self.waiting.count) {
            (ARRIVAL, 0, _) => self.busy = self.busy.changed(now, 1),
            (ARRIVAL, ..) => return self.waiting = self.waiting.changed(now, 1),
            (.., 0) => return self.busy = self.busy.changed(now, -1),
            _ => self.waiting = self.waiting.changed(now, -1),
        }
        schedule(self.random.exponential(1.0), DEPARTURE);
    }

    fn answer(&self, end: f64) -> f64 {
        self.waiting.mean(end)
    }
}

/// Any other event is the end of a waiting call's patience.
#[derive(Default)]
pub struct CallCentre {
    random: Stream,
    talking: u32,
    /// Whether each call that queued, from number `first` on, still waits.
    line: VecDeque<bool>,
    first: Event,
    calls: u32,
    lost: u32,
}

impl EventModel for CallCentre {
    fn start(&mut self, mut schedule: impl FnMut(f64, Event)) {
        schedule(self.random.exponential(0.01), ARRIVAL);
    }

    #[inline]
    fn handle(&mut self, _: f64, event: Event, mut schedule: impl FnMut(f64, Event)) {
        match event {
            ARRIVAL => {
                self.start(&mut schedule);
                self.calls += 1;
                if self.talking < 100 {
                    self.talking += 1;
                    schedule(self.random.exponential(1.0), DEPARTURE);
                } else {
                    schedule(self.random.exponential(2.0), self.first + self.line.len() as Event);
                    self.line.push_back(true);
                }
            }
            DEPARTURE => {
                while let Some(still_waits) = self.line.pop_front() {
                    self.first += 1;
                    if still_waits {
                        return schedule(self.random.exponential(1.0), DEPARTURE);
                    }
                }
                self.talking -= 1;
            }
            call if call >= self.first => {
                self.line[(call - self.first) as usize] = false;
                self.lost += 1;
            }
            _ => {}
        }
    }

    fn answer(&self, _: f64) -> f64 {
        f64::from(self.lost) / f64::from(self.calls)
    }
}

/// Any other event is the end of a service at that station.
#[derive(Default)]
pub struct Network {
    arrivals: Stream,
    stations: Vec<(Level, Stream)>,
}

impl Network {
    pub fn new(size: usize) -> Self {
        Self { stations: (0..size).map(|seed| (Level::default(), Stream::new(seed))).collect(), ..Self::default() }
    }

    #[inline]
    fn change(&mut self, now: f64, station: Event, by: i32, mut schedule: impl FnMut(f64, Event)) {
        let Some((present, service)) = self.stations.get_mut(station as usize) else { return };
        *present = present.changed(now, by);
        if present.count == 1 || by < 0 && present.count > 0 {
            schedule(service.exponential(1.0), station);
        }
    }
}

impl EventModel for Network {
    fn start(&mut self, mut schedule: impl FnMut(f64, Event)) {
        schedule(self.arrivals.exponential(2.0), ARRIVAL);
    }

    #[inline]
    fn handle(&mut self, now: f64, event: Event, mut schedule: impl FnMut(f64, Event)) {
        match event {
            ARRIVAL => self.start(&mut schedule),
            station => self.change(now, station, -1, &mut schedule),
        }
        self.change(now, event.wrapping_add(1), 1, schedule);
    }

    fn answer(&self, end: f64) -> f64 {
        self.stations.iter().map(|(present, _)| present.mean(end)).sum::<f64>() / self.stations.len() as f64
    }
}

#[derive(Default)]
pub struct Hold {
    random: Stream,
    size: usize,
    rings: u64,
}

impl Hold {
    pub fn new(size: usize) -> Self {
        Self { size, ..Self::default() }
    }
}

impl EventModel for Hold {
    fn start(&mut self, mut schedule: impl FnMut(f64, Event)) {
        (0..self.size).for_each(|_| schedule(self.random.exponential(1.0), 0));
    }

    #[inline]
    fn handle(&mut self, _: f64, event: Event, mut schedule: impl FnMut(f64, Event)) {
        self.rings += 1;
        schedule(self.random.exponential(1.0), event);
    }

    fn answer(&self, end: f64) -> f64 {
        self.rings as f64 / end / self.size as f64
    }
}
