//! A calendar queue that tunes itself (after Brown, 1988), with contiguous days sorted one at a time.
//!
//! An event's day is its integer time key shifted right: exact, monotone, and logarithmic on a float
//! clock, so 1e-300 and 1e300 fit one calendar. Days beyond the ring wait in one unsorted bag. Every
//! pass over all events is paid for by as many operations since the last, which keeps costs amortised.

use super::bag::{Bag, Pool};
use super::entry::Entry;
use super::front::Front;

/// A list grows into a calendar above this many entries, and shrinks back below half of it.
pub(super) const SHORT: usize = 24;
const SAMPLE: usize = 64;
/// So many events are sample enough of their pace, and a list of more pays dearly for a wrong width.
const LARGE: usize = 1 << 16;
/// A day of more events is too large to sort in the cache.
const OVERFLOWING_DAY: usize = 10_000;
/// The keys over which a float clock doubles. Gaps from before that say little of the present ones.
const OCTAVE: u64 = 1 << 52;
/// The ring spans the time in which this many times the pending events fire.
const RING_TURNOVERS: usize = 6;

#[derive(Clone)]
pub(super) struct Calendar<E> {
    front: Front<E>,
    /// The last time key that belongs to `front`.
    front_limit: u64,
    len: usize,
    grow_above: usize,
    shrink_below: usize,

    width_bits: u32,
    today: u64,
    ring: Vec<Bag<E>>,
    beyond: Bag<E>,
    first_day_beyond: u64,
    pool: Pool<E>,

    fired: u64,
    /// `fired` when the events beyond the ring were last looked through.
    fired_at_sweep: u64,
    /// `fired` when the width was last judged.
    fired_at_review: u64,
    /// `fired` and the earliest time, from which the gap between events is measured.
    window: (u64, u64),
    crowded_inserts: u64,
}

impl<E> Calendar<E> {
    pub fn new() -> Self {
        Self {
            front: Front::new(),
            front_limit: u64::MAX,
            len: 0,
            grow_above: SHORT,
            shrink_below: 0,
            width_bits: 0,
            today: 0,
            ring: Vec::new(),
            beyond: Bag::default(),
            first_day_beyond: u64::MAX,
            pool: Pool::new(),
            fired: 0,
            fired_at_sweep: 0,
            fired_at_review: 0,
            window: (0, 0),
            crowded_inserts: 0,
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn first(&self) -> Option<&Entry<E>> {
        self.front.first()
    }

    /// The entry that is about this many places from the first, if it is at hand.
    #[inline]
    pub fn upcoming(&self, places: usize) -> Option<&Entry<E>> {
        self.front.upcoming(places)
    }

    /// In no particular order.
    pub fn iter(&self) -> impl Iterator<Item = &Entry<E>> {
        let bags = self.ring.iter().chain([&self.beyond]);
        self.front.iter().chain(bags.flat_map(|bag| bag.chunks(&self.pool)).flatten())
    }

    #[inline(always)]
    pub fn push(&mut self, entry: Entry<E>) {
        self.len += 1;
        if entry.time > self.front_limit {
            self.file(entry);
        } else if !self.front.insert(entry) {
            self.note_crowding();
        }
        if self.len > self.grow_above {
            self.resize();
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Entry<E>> {
        let entry = self.front.pop()?;
        self.len -= 1;
        self.fired += 1;
        if self.len < self.shrink_below {
            self.resize();
        } else if !self.ring.is_empty() && self.front.first().is_none() {
            self.turn_page();
        }
        Some(entry)
    }

    pub fn retain(&mut self, keep: impl Fn(&Entry<E>) -> bool) {
        self.rebuild(self.observed_gap(), keep);
    }

    #[inline(always)]
    fn file(&mut self, entry: Entry<E>) {
        let day = entry.time >> self.width_bits;
        let days = self.ring.len();
        if day - self.today < days as u64 {
            self.ring[day as usize & (days - 1)].push(entry, &mut self.pool);
        } else {
            self.first_day_beyond = self.first_day_beyond.min(day);
            self.beyond.push(entry, &mut self.pool);
        }
    }

    #[inline(never)]
    fn turn_page(&mut self) {
        self.today += 1;
        self.open_first_day();
        let is_overflowing = self.front.upcoming(OVERFLOWING_DAY).is_some();
        if self.fired - self.fired_at_review > if is_overflowing { self.len / 2 } else { 2 * self.len + 256 } as u64 {
            self.review_width();
        } else if self.len > LARGE && self.front_limit.saturating_sub(self.window.1) > OCTAVE {
            self.window = (self.fired, self.front_limit);
        }
    }

    /// Loads the first day from `today` on that has events. There must be one.
    fn open_first_day(&mut self) {
        let mask = self.ring.len() - 1;
        let mut empty_days = 0;
        loop {
            if empty_days > mask {
                self.today = self.first_day_beyond;
            }
            if self.today >= self.first_day_beyond && !self.beyond.is_empty() {
                if self.fired - self.fired_at_sweep < self.len as u64 / 4 {
                    // The ring held too little to pay for a sweep: stretch it over the pending events.
                    return self.rebuild(None, |_| true);
                }
                self.sweep();
                empty_days = 0;
            }
            let day = &mut self.ring[self.today as usize & mask];
            if !day.is_empty() {
                self.front.load(day, self.width_bits, &mut self.pool);
                self.front_limit = self.today << self.width_bits | ((1 << self.width_bits) - 1);
                return;
            }
            self.today += 1;
            empty_days += 1;
        }
    }

    fn sweep(&mut self) {
        let mut waiting = std::mem::take(&mut self.beyond);
        self.first_day_beyond = u64::MAX;
        self.fired_at_sweep = self.fired;
        self.deal(&mut waiting, |calendar, entry| calendar.file(entry));
    }

    fn deal(&mut self, bag: &mut Bag<E>, mut place: impl FnMut(&mut Self, Entry<E>)) {
        while let Some(mut chunk) = bag.take_chunk(&mut self.pool) {
            for entry in chunk.drain(..) {
                place(self, entry);
            }
            self.pool.recycle(chunk);
        }
    }

    #[inline(never)]
    fn note_crowding(&mut self) {
        self.crowded_inserts += 1;
        if self.crowded_inserts > self.len as u64 + 64 {
            self.rebuild(self.observed_gap(), |_| true);
        }
    }

    /// The mean distance between the keys of the events that fired lately, if enough did.
    fn observed_gap(&self) -> Option<f64> {
        let fired = self.fired - self.window.0;
        let passed = self.first()?.time.checked_sub(self.window.1)?;
        (fired > (self.len / 2).min(LARGE) as u64 && passed > 0).then(|| passed as f64 / fired as f64)
    }

    #[inline(never)]
    fn review_width(&mut self) {
        let gap = self.observed_gap();
        let misfit = |gap: f64| (gap * day_size(self.len) as f64).max(1.0) / (1_u64 << self.width_bits) as f64;
        if gap.is_some_and(|gap| !(0.45..2.2).contains(&misfit(gap))) {
            self.rebuild(gap, |_| true);
        }
        self.start_review();
    }

    fn start_review(&mut self) {
        self.fired_at_review = self.fired;
        self.window = (self.fired, self.first().map_or(0, |first| first.time));
        self.crowded_inserts = 0;
    }

    #[inline(never)]
    fn resize(&mut self) {
        if self.len > self.grow_above && self.front.is_one_instant(self.len) {
            // No width can part them, and they are in order already.
            self.grow_above = 2 * self.len;
            self.shrink_below = self.len / 4;
            return;
        }
        let gap = self.observed_gap();
        if self.len < self.shrink_below && self.shrink_below > 256 {
            self.release_spare_memory();
        }
        self.rebuild(gap, |_| true);
    }

    /// Moves all entries to a new pool, so that the old one's spare chunks are freed.
    fn release_spare_memory(&mut self) {
        let mut all = self.gather();
        let mut old = std::mem::replace(&mut self.pool, Pool::new());
        while let Some(chunk) = all.take_chunk(&mut old) {
            for entry in chunk {
                self.beyond.push(entry, &mut self.pool);
            }
        }
        self.front = Front::new();
        self.ring = Vec::new();
    }

    fn gather(&mut self) -> Bag<E> {
        let mut all = Bag::default();
        let mut front = Bag::default();
        self.front.empty_into(&mut front, &mut self.pool);
        for bag in [&mut front].into_iter().chain(&mut self.ring).chain([&mut self.beyond]) {
            all.append(bag, &mut self.pool);
        }
        all
    }

    /// Lays out the entries afresh. With no `gap` to go by, the ring covers most of them.
    #[inline(never)]
    fn rebuild(&mut self, gap: Option<f64>, keep: impl Fn(&Entry<E>) -> bool) {
        let mut all = self.gather();
        let survey = Survey::of(all.chunks(&self.pool).flatten().filter(|e| keep(e)).map(|e| e.time), self.len);
        self.len = survey.count;
        self.first_day_beyond = u64::MAX;
        self.fired_at_sweep = self.fired;
        if self.len < SHORT / 2 {
            self.ring.clear();
            (self.front_limit, self.grow_above, self.shrink_below) = (u64::MAX, SHORT, 0);
            self.deal(&mut all, |calendar, entry| {
                if keep(&entry) {
                    calendar.front.insert(entry);
                }
            });
        } else {
            let size = day_size(self.len);
            let days = (RING_TURNOVERS * self.len / size).next_power_of_two();
            let width = match gap {
                Some(gap) => gap * size as f64,
                None => (survey.gap * size as f64).max(2.0 * survey.reach as f64 / days as f64),
            };
            self.width_bits = ((width * std::f64::consts::SQRT_2) as u64).max(1).ilog2();
            self.today = survey.earliest >> self.width_bits;
            self.ring.resize_with(days, Bag::default);
            (self.grow_above, self.shrink_below) = (2 * self.len, (self.len / 4).max(SHORT / 2));
            self.deal(&mut all, |calendar, entry| {
                if keep(&entry) {
                    calendar.file(entry);
                }
            });
            self.open_first_day();
        }
        self.start_review();
    }
}

/// Events a day. The square root balances sorting one day against keeping all days' ends in cache.
fn day_size(pending: usize) -> usize {
    pending.isqrt().clamp(6, 4096)
}

/// How the pending times are spread, from a sample.
struct Survey {
    count: usize,
    earliest: u64,
    /// From the earliest to about the median.
    reach: u64,
    /// The mean distance between neighbours in the earlier half.
    gap: f64,
}

impl Survey {
    fn of(times: impl Iterator<Item = u64>, at_most: usize) -> Self {
        let stride = (at_most / SAMPLE + 1) | 1;
        let (mut sample, mut sampled) = ([0; SAMPLE], 0);
        let (mut count, mut earliest, mut next) = (0, u64::MAX, 0);
        times.for_each(|time| {
            if count == next && sampled < SAMPLE {
                sample[sampled] = time;
                sampled += 1;
                next += stride;
            }
            count += 1;
            earliest = earliest.min(time);
        });
        sample[..sampled].sort_unstable();
        let (early, median) = (sample[sampled / 8], sample[sampled / 2]);
        let gap = (median - early) as f64 / (0.375 * count as f64);
        Self { count, earliest, reach: median.saturating_sub(earliest), gap }
    }
}
