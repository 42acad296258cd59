//! The event list as a model sees it: a few slots in front of the general queue.
//!
//! Most models have one event of each kind pending, and a slot makes that as cheap as a variable.
//! A slot is only a faster place to wait. It has no say in the order.

use super::{Due, Events};
use crate::fel::{Key, Queue};

const MOST_SLOTS: usize = 4;
const VACANT: u64 = u64::MAX;

#[derive(Clone)]
pub(crate) struct Agenda<M: Events> {
    times: [u64; MOST_SLOTS],
    /// The time of the queue's first event, or `VACANT`.
    queue_time: u64,
    orders: [u64; MOST_SLOTS],
    ranks: [u32; MOST_SLOTS],
    dues: [Option<Due<M::Event>>; MOST_SLOTS],
    queue: Queue<Due<M::Event>>,
}

impl<M: Events> Agenda<M> {
    pub fn new() -> Self {
        Self {
            times: [VACANT; MOST_SLOTS],
            queue_time: VACANT,
            orders: [0; MOST_SLOTS],
            ranks: [0; MOST_SLOTS],
            dues: [const { None }; MOST_SLOTS],
            queue: Queue::new(),
        }
    }

    #[inline]
    pub fn queue(&self) -> &Queue<Due<M::Event>> {
        &self.queue
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn with_queue<R>(&mut self, change: impl FnOnce(&mut Queue<Due<M::Event>>) -> R) -> R {
        let result = change(&mut self.queue);
        self.queue_time = self.queue.first_key().map_or(VACANT, |key| key.time);
        result
    }

    /// A slot with an owner must be given only that event.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, slot: usize, key: Key, due: Due<M::Event>) {
        if slot < M::SLOTS && self.times[slot] == VACANT && key.time != VACANT {
            (self.times[slot], self.ranks[slot], self.orders[slot]) = (key.time, key.rank, key.order);
            if M::slot_owner(slot).is_none() {
                self.dues[slot] = Some(due);
            }
        } else {
            self.enqueue(key.time, key.rank, key.order, due);
        }
    }

    /// The key comes in parts so that it stays in registers.
    #[inline(never)]
    fn enqueue(&mut self, time: u64, rank: u32, order: u64, due: Due<M::Event>) {
        self.queue.push(Key { time, rank, order }, due);
        self.queue_time = self.queue_time.min(time);
    }

    #[inline(never)]
    fn dequeue(&mut self) -> Option<Due<M::Event>> {
        self.with_queue(Queue::pop).map(|(_, due)| due)
    }

    /// Takes the event that owns a slot, if it is due by `horizon` and before all others.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop_owner(&mut self, slot: usize, horizon: u64) -> Option<(u64, M::Event)> {
        let event = M::slot_owner(slot).filter(|_| slot < M::SLOTS)?;
        Some((self.vacate_if_first(slot, horizon)?, event))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn vacate_if_first(&mut self, slot: usize, horizon: u64) -> Option<u64> {
        let time = self.times[slot];
        let is_first = (0..M::SLOTS).all(|other| other == slot || time < self.times[other]);
        (is_first && time < self.queue_time && time <= horizon)
            .then(|| std::mem::replace(&mut self.times[slot], VACANT))
    }

    /// Takes the next event, if it is due by `horizon`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self, horizon: u64) -> Option<(u64, Due<M::Event>)> {
        // A branch for each slot tells the CPU early which process comes next.
        for slot in (0..M::SLOTS).rev().filter(|&slot| M::slot_owner(slot).is_none()) {
            if let Some(time) = self.vacate_if_first(slot, horizon) {
                return Some((time, self.dues[slot].take()?));
            }
        }
        let (mut slot, mut time, mut tied) = (0, if M::SLOTS > 0 { self.times[0] } else { VACANT }, false);
        for other in 1..M::SLOTS {
            if self.times[other] < time {
                (slot, time, tied) = (other, self.times[other], false);
            } else {
                tied |= self.times[other] == time;
            }
        }
        if time >= self.queue_time || tied {
            let is_clear = self.queue_time < time;
            match if is_clear { None } else { self.first_slot() } {
                Some(first) => slot = first,
                None if self.queue_time > horizon => return None,
                None => return Some((self.queue_time, self.dequeue()?)),
            }
        }
        if time > horizon {
            return None;
        }
        let slot = slot % MOST_SLOTS;
        self.times[slot] = VACANT;
        Some((time, M::slot_owner(slot).map(Due::Event).or_else(|| self.dues[slot].take())?))
    }

    #[inline]
    fn slot_key(&self, slot: usize) -> Option<Key> {
        let key = Key { time: self.times[slot], rank: self.ranks[slot], order: self.orders[slot] };
        (key.time != VACANT).then_some(key)
    }

    /// The slot that holds the next event, unless the queue does.
    #[inline(never)]
    fn first_slot(&self) -> Option<usize> {
        let (key, slot) = (0..M::SLOTS).filter_map(|slot| Some((self.slot_key(slot)?, slot))).min()?;
        self.queue.first_key().is_none_or(|queued| key < queued).then_some(slot)
    }

    #[inline]
    pub fn first_key(&self) -> Option<Key> {
        self.first_slot().map_or_else(|| self.queue.first_key(), |slot| self.slot_key(slot))
    }

    /// No event is due before this time key.
    #[inline]
    pub fn earliest(&self) -> u64 {
        self.times[..M::SLOTS].iter().fold(self.queue_time, |earliest, &time| earliest.min(time))
    }

    fn slot_due(&self, slot: usize) -> Option<Due<M::Event>> {
        M::slot_owner(slot).map(Due::Event).or_else(|| self.dues[slot].clone())
    }

    pub fn first(&self) -> Option<Due<M::Event>> {
        self.first_slot().map_or_else(|| self.queue.first().cloned(), |slot| self.slot_due(slot))
    }

    /// A copy of all that is pending, in order.
    pub fn sorted(&self) -> Vec<(Key, Due<M::Event>)> {
        let slots = (0..M::SLOTS).filter_map(|slot| Some((self.slot_key(slot)?, self.slot_due(slot)?)));
        let mut all: Vec<_> = slots.chain(self.queue.iter().map(|(key, due)| (key, due.clone()))).collect();
        all.sort_unstable_by_key(|(key, _)| *key);
        all
    }
}
