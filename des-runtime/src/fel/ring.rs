//! The days after today: a ring of them, and one bag for all that lie beyond it.

use super::bag::{Bag, Pool};

#[derive(Clone)]
pub(super) struct Ring<E> {
    /// An entry's day is its time key shifted right by this.
    pub width_bits: u32,
    pub today: u64,
    /// A power of two of them.
    days: Vec<Bag<E>>,
    beyond: Bag<E>,
    first_day_beyond: u64,
}

impl<E> Ring<E> {
    pub fn new() -> Self {
        Self { width_bits: 0, today: 0, days: Vec::new(), beyond: Bag::default(), first_day_beyond: u64::MAX }
    }

    /// For a ring that is empty.
    pub fn lay_out(&mut self, days: usize, width_bits: u32, earliest: u64) {
        (self.width_bits, self.today, self.first_day_beyond) = (width_bits, earliest >> width_bits, u64::MAX);
        self.days.resize_with(days, Bag::default);
    }

    pub fn bags(&self) -> impl Iterator<Item = &Bag<E>> {
        self.days.iter().chain([&self.beyond])
    }

    pub fn bags_mut(&mut self) -> impl Iterator<Item = &mut Bag<E>> {
        self.days.iter_mut().chain([&mut self.beyond])
    }

    /// The day of a time from today on, unless that is beyond the ring.
    #[inline(always)]
    pub fn day_of(&mut self, time: u64) -> Option<&mut Bag<E>> {
        let (day, days) = (time >> self.width_bits, self.days.len());
        if day - self.today < days as u64 { Some(&mut self.days[day as usize & (days - 1)]) } else { None }
    }

    /// Where an entry of this time, from today on, is to be put.
    #[inline(always)]
    pub fn bag_for(&mut self, time: u64) -> &mut Bag<E> {
        let (day, days) = (time >> self.width_bits, self.days.len());
        if day - self.today < days as u64 {
            return &mut self.days[day as usize & (days - 1)];
        }
        self.first_day_beyond = self.first_day_beyond.min(day);
        &mut self.beyond
    }

    /// Goes on from `today` to the first day that has entries, of which there must be one.
    /// Gives its first time key and its bag, or stops short with `None` where a sweep is needed.
    pub fn find_day(&mut self) -> Option<(u64, &mut Bag<E>)> {
        let mask = self.days.len() - 1;
        for _ in 0..=mask {
            if self.today >= self.first_day_beyond && !self.beyond.is_empty() {
                return None;
            }
            if !self.days[self.today as usize & mask].is_empty() {
                return Some((self.today << self.width_bits, &mut self.days[self.today as usize & mask]));
            }
            self.today += 1;
        }
        self.today = self.first_day_beyond;
        None
    }

    /// Brings in from beyond what the ring now reaches.
    pub fn sweep(&mut self, pool: &mut Pool<E>) {
        self.first_day_beyond = u64::MAX;
        std::mem::take(&mut self.beyond).deal(pool, |entry, pool| self.bag_for(entry.time).push(entry, pool));
    }
}
