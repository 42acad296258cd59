//! The list with cancellation, on raw keys. In a calendar, cancelled entries stay until they outnumber the live ones.

use super::entry::{ANONYMOUS, Entry, Key};
use super::handles::{EventId, Handles};
use super::list::List;

/// The first entry of the list is never stale. Each key must have an `order` of its own, above zero.
#[derive(Clone)]
pub(crate) struct Queue<E> {
    list: List<E>,
    handles: Handles<E>,
    stale: usize,
}

impl<E> Queue<E> {
    pub fn new() -> Self {
        Self { list: List::new(), handles: Handles::new(), stale: 0 }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.list.len() - self.stale
    }

    /// Counts stale entries too.
    #[inline]
    pub fn is_longer_than(&self, count: usize) -> bool {
        self.list.len() > count
    }

    /// The time of the first event, or `u64::MAX`.
    #[inline(always)]
    pub fn earliest(&self) -> u64 {
        self.list.earliest()
    }

    #[inline]
    pub fn first_key(&self) -> Option<Key> {
        self.list.first().map(Entry::key)
    }

    #[inline(always)]
    pub fn push(&mut self, key: Key, event: E) {
        self.list.push(key, ANONYMOUS, Some(event));
    }

    pub fn push_with_id(&mut self, key: Key, event: E) -> EventId {
        let id = self.handles.issue(key, event);
        self.list.push(key, id.index, None);
        id
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<(u64, E)> {
        let (time, handle, event) = self.list.pop()?;
        let event = if handle == ANONYMOUS { event } else { self.handles.release(handle) };
        if self.stale > 0 && self.is_first_stale() {
            self.shed_stale();
        }
        Some((time, event.expect("the first entry is never stale")))
    }

    #[inline]
    pub fn key_of(&self, id: EventId) -> Option<Key> {
        self.handles.get(id).map(super::handles::Handle::key)
    }

    pub fn first(&self) -> Option<&E> {
        self.event_of(self.list.first()?)
    }

    /// The event that is about this many places from the first, if it is at hand.
    #[inline]
    pub fn upcoming(&self, places: usize) -> Option<&E> {
        self.event_of(self.list.upcoming(places)?)
    }

    #[inline]
    pub fn prefetch_upcoming(&self, places: usize) {
        self.list.upcoming(places).into_iter().for_each(|entry| self.prefetch_id(entry.handle));
    }

    #[inline]
    pub fn prefetch_id(&self, index: u32) {
        self.handles.prefetch(index);
    }

    /// The id of the pending event whose `EventId::index` this is. Lets a caller keep just the index.
    #[inline]
    pub fn id_at(&self, index: u32) -> EventId {
        self.handles.id_at(index)
    }

    pub fn cancel(&mut self, id: EventId) -> Option<E> {
        let old = self.key_of(id)?;
        let event = self.handles.release(id.index);
        self.retire(old);
        event
    }

    /// Moves an event, which must be pending.
    pub fn move_to(&mut self, id: EventId, key: Key) {
        let old = self.handles.replace_key(id.index, key);
        self.retire(old);
        self.list.push(key, id.index, None);
    }

    /// Deals with an entry that its handle no longer stands behind.
    #[inline]
    fn retire(&mut self, key: Key) {
        if !self.list.try_remove(key) {
            self.stale += 1;
        }
        if self.is_mostly_stale() || self.stale > 0 && self.is_first_stale() {
            self.shed_stale();
        }
    }

    /// The pending events in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (Key, &E)> {
        self.list.iter().filter_map(|entry| Some((entry.key(), self.event_of(entry)?)))
    }

    /// The id of each pending event that has one, by its key's order, and how many ids were ever issued.
    #[cfg(feature = "checkpoint")]
    pub fn ids(&self) -> (std::collections::BTreeMap<u64, EventId>, u64) {
        let live = self.list.iter().filter(|entry| self.handles.behind(entry.handle, entry.order).is_some());
        (live.map(|entry| (entry.order, self.handles.id_at(entry.handle))).collect(), self.handles.issued)
    }

    /// A queue whose events have the ids they had when it was saved.
    #[cfg(feature = "checkpoint")]
    pub fn restored(events: impl IntoIterator<Item = (Key, Option<EventId>, E)>, issued: u64) -> Self {
        let mut queue = Self::new();
        for (key, id, event) in events {
            let Some(id) = id else {
                queue.push(key, event);
                continue;
            };
            queue.handles.reinstate(id, key, event);
            queue.list.push(key, id.index, None);
        }
        queue.handles.issued = issued;
        queue.handles.trim();
        queue
    }

    fn event_of<'a>(&'a self, entry: &'a Entry<E>) -> Option<&'a E> {
        entry.event.as_ref().or_else(|| self.handles.behind(entry.handle, entry.order)?.event.as_ref())
    }

    #[inline(always)]
    fn is_first_stale(&self) -> bool {
        self.list.first().is_some_and(|first| !self.handles.is_live(first))
    }

    fn is_mostly_stale(&self) -> bool {
        self.stale > self.list.len() / 2 + 128
    }

    #[inline(never)]
    fn shed_stale(&mut self) {
        if self.is_mostly_stale() {
            self.list.retain(|entry| self.handles.is_live(entry));
            self.stale = 0;
        }
        while self.is_first_stale() {
            self.list.pop();
            self.stale -= 1;
        }
    }
}
