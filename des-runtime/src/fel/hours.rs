//! The parts of a day that is too large to sort in the cache.
//!
//! Large lists have such days on purpose. Few days mean few pages being written to at once, which
//! saves more than dealing each day out costs.

use super::bag::{Bag, Pool};

/// A day of more entries is split.
pub(super) const LONGEST_DAY: usize = 4096;
const ENTRIES_AN_HOUR: usize = 256;
const MOST_HOUR_BITS: u32 = 10;

#[derive(Clone)]
pub(super) struct Hours<E> {
    bags: Vec<Bag<E>>,
    /// The first hour that has not been opened.
    next: usize,
    day_start: u64,
    width_bits: u32,
}

impl<E> Hours<E> {
    pub const fn new() -> Self {
        Self { bags: Vec::new(), next: 0, day_start: 0, width_bits: 0 }
    }

    pub fn bags(&self) -> &[Bag<E>] {
        &self.bags[self.next..]
    }

    /// Gives up the hours that are left. The caller empties them.
    pub fn close(&mut self) -> &mut [Bag<E>] {
        let next = std::mem::replace(&mut self.next, self.bags.len());
        &mut self.bags[next..]
    }

    /// Deals out a day of `count` entries, whose times differ from `start` in their low `width_bits`.
    pub fn split(&mut self, day: &mut Bag<E>, count: usize, start: u64, width_bits: u32, pool: &mut Pool<E>) {
        let hour_bits = (count / ENTRIES_AN_HOUR).ilog2().min(MOST_HOUR_BITS).min(width_bits);
        self.bags.resize_with(1 << hour_bits, Bag::default);
        (self.next, self.day_start, self.width_bits) = (0, start, width_bits - hour_bits);
        day.deal(pool, |entry, pool| self.bags[((entry.time - start) >> self.width_bits) as usize].push(entry, pool));
    }

    /// The hour of a time that is no later than today, unless that has been opened.
    #[inline]
    pub fn unopened(&mut self, time: u64) -> Option<&mut Bag<E>> {
        let hour = usize::try_from(time.checked_sub(self.day_start)? >> self.width_bits).ok()?;
        self.bags.get_mut(hour).filter(|_| hour >= self.next)
    }

    /// The next hour that has entries, and its width in bits.
    #[inline]
    pub fn open_next(&mut self) -> Option<(&mut Bag<E>, u32)> {
        let mut unopened = self.bags[self.next..].iter_mut().inspect(|_| self.next += 1);
        Some((unopened.find(|bag| !bag.is_empty())?, self.width_bits))
    }
}
