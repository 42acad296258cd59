//! A few events, kept in order without a branch that depends on their times.
//!
//! Entries never move. Their times stand in a sorted array that vector instructions merge a new time
//! into, and their order is a row of five-bit places in one integer.

use super::entry::{Entry, Key};

pub(super) const CAPACITY: usize = 24;
const HIGHEST: u64 = f64::INFINITY.to_bits();
const LANES: usize = 4;
const PLACE_BITS: usize = 5;
const PLACES: usize = 1 << PLACE_BITS;
const LAST_SHIFT: usize = PLACE_BITS * (CAPACITY - 1);

/// The bits of the first so many positions of the row.
const FIRST: [u128; PLACES] = {
    let (mut masks, mut count) = ([0; PLACES], 1);
    while count <= CAPACITY {
        masks[count] = (1 << (PLACE_BITS * count)) - 1;
        count += 1;
    }
    masks
};

#[derive(Clone)]
pub(super) struct Short<E> {
    /// Falling. Beyond `len` are the times of entries that have gone, or zeros.
    times: [[f64; LANES]; CAPACITY / LANES],
    /// From the low end: the places of the entries, earliest first, and then the free places.
    row: u128,
    len: usize,
    /// How many groups of `times` were ever in use. Following `len` would make the loop's end a guess.
    groups: usize,
    entries: [Entry<E>; CAPACITY],
}

/// A float that sorts as the key does. The highest ticks become equal, and are parted as ties are.
#[inline(always)]
fn sortable(time: u64) -> f64 {
    f64::from_bits(time.min(HIGHEST))
}

impl<E> Short<E> {
    pub fn new() -> Self {
        Self {
            times: Default::default(),
            row: (0..CAPACITY as u128).fold(0, |row, place| row << PLACE_BITS | place),
            len: 0,
            groups: 0,
            entries: std::array::from_fn(|_| Entry::vacant()),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn place(&self, position: usize) -> usize {
        (self.row >> (PLACE_BITS * position)) as usize % PLACES
    }

    /// The entry that is this many positions from the first.
    #[inline]
    pub fn get(&self, position: usize) -> Option<&Entry<E>> {
        (position < self.len).then(|| &self.entries[self.place(position)])
    }

    /// The time of the first entry, or `u64::MAX`.
    #[inline(always)]
    pub fn earliest(&self) -> u64 {
        match self.times.as_flattened().get(self.len.wrapping_sub(1)) {
            None => u64::MAX,
            Some(time) if time.to_bits() < HIGHEST => time.to_bits(),
            Some(_) => {
                std::hint::cold_path();
                self.entries[self.place(0)].time
            }
        }
    }

    /// Adds an entry, and gives the place for its event. It must not be full.
    #[inline(never)]
    pub fn insert(&mut self, time: u64, rank: u32, order: u64, handle: u32) -> &mut Option<E> {
        let (key, time) = (Key { time, rank, order }, sortable(time));
        if self.len == LANES * self.groups || self.times.as_flattened()[self.len] > time {
            std::hint::cold_path();
            self.groups = self.groups.max(self.len / LANES + 1);
            self.forget_times_of_the_gone();
        }
        let later = merge(&mut self.times[..self.groups], time);
        let mut position = self.len - later;
        if self.times.as_flattened().get(later + 1) == Some(&time) {
            while position > 0 && key < self.entries[self.place(position - 1)].key() {
                position -= 1;
            }
        }
        let (place, before) = (self.place(CAPACITY - 1), self.row & FIRST[position % PLACES]);
        self.row = before | (place as u128) << (PLACE_BITS * position % 128) | (self.row ^ before) << PLACE_BITS;
        self.len += 1;
        self.entries[place] = Entry::new(key, handle, None);
        &mut self.entries[place].event
    }

    #[inline(always)]
    fn forget_times_of_the_gone(&mut self) {
        for (index, time) in self.times.as_flattened_mut().iter_mut().enumerate() {
            *time = if index < self.len { *time } else { 0.0 };
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Entry<E>> {
        self.len = self.len.checked_sub(1)?;
        Some(self.take(0))
    }

    /// Removes the entry with this key, which must be here.
    pub fn remove(&mut self, key: Key) {
        let times = self.times.as_flattened();
        let earlier = times[..self.len].iter().filter(|&&time| time < sortable(key.time)).count();
        let is_it = |&position: &usize| self.entries[self.place(position)].order == key.order;
        if let Some(position) = (earlier..self.len).find(is_it) {
            self.len -= 1;
            self.times.as_flattened_mut().copy_within(self.len - position + 1..=self.len, self.len - position);
            self.forget_times_of_the_gone();
            self.take(position);
        }
    }

    /// Moves a position's place to the far end of the row.
    #[inline(always)]
    fn take(&mut self, position: usize) -> Entry<E> {
        let (place, before) = (self.place(position), FIRST[position]);
        let after = (self.row & FIRST[CAPACITY]) >> PLACE_BITS & !before;
        self.row = self.row & before | after | (place as u128) << LAST_SHIFT;
        self.entries[place].take()
    }
}

/// Puts `time` among the falling `times`, whose last drops out, and says how many are later than it.
#[inline(always)]
fn merge(times: &mut [[f64; LANES]], time: f64) -> usize {
    let (mut later, mut carried) = ([0_u64; LANES], time);
    for group in times {
        let old = *group;
        let lower = old.map(|other| if other < time { other } else { time });
        let shifted = [carried, lower[0], lower[1], lower[2]];
        carried = lower[3];
        for lane in 0..LANES {
            later[lane] += u64::from(old[lane] > time);
            group[lane] = if old[lane] > shifted[lane] { old[lane] } else { shifted[lane] };
        }
    }
    later.iter().sum::<u64>() as usize
}
