//! A pending event, and the order in which events fire.

use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

/// Where an event stands: smaller fires first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Key {
    pub time: u64,
    pub rank: u32,
    pub order: u64,
}

/// Maps priorities to ranks, so that a higher priority sorts earlier.
#[inline]
pub(crate) const fn rank_of(priority: i32) -> u32 {
    i32::MAX.wrapping_sub(priority) as u32
}

/// The `handle` of an event that has no id.
pub(super) const ANONYMOUS: u32 = u32::MAX;

/// The key's fields lie flat so that `handle` fills their padding.
#[derive(Clone)]
pub(super) struct Entry<E> {
    pub time: u64,
    pub order: u64,
    pub rank: u32,
    pub handle: u32,
    /// `None` if the event is kept with its handle, and in a vacated place.
    pub event: Option<E>,
}

impl<E> Entry<E> {
    #[inline]
    pub fn new(Key { time, rank, order }: Key, handle: u32, event: Option<E>) -> Self {
        Self { time, order, rank, handle, event }
    }

    #[inline]
    pub fn vacant() -> Self {
        Self { time: 0, order: 0, rank: 0, handle: 0, event: None }
    }

    #[inline]
    pub fn key(&self) -> Key {
        Key { time: self.time, rank: self.rank, order: self.order }
    }

    #[inline]
    pub fn take(&mut self) -> Self {
        Self { event: self.event.take(), ..*self }
    }

    #[inline]
    pub fn precedes(&self, other: &Self) -> bool {
        if self.time == other.time {
            (self.rank, self.order) < (other.rank, other.order)
        } else {
            self.time < other.time
        }
    }
}

/// Reversed, so that a `BinaryHeap` gives the earliest.
impl<E> Ord for Entry<E> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.key().cmp(&self.key())
    }
}

impl<E> PartialOrd for Entry<E> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<E> PartialEq for Entry<E> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl<E> Eq for Entry<E> {}
