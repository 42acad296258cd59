//! The calendar with cancellation, on raw keys. Cancelled entries stay until they outnumber the live ones.

use super::calendar::Calendar;
use super::entry::{ANONYMOUS, Entry, Key};
use super::handles::{EventId, Handles};

/// The first entry of the calendar is never stale. Each key must have an `order` of its own, above zero.
#[derive(Clone)]
pub(crate) struct Queue<E> {
    calendar: Calendar<E>,
    handles: Handles<E>,
    stale: usize,
}

impl<E> Queue<E> {
    pub fn new() -> Self {
        Self { calendar: Calendar::new(), handles: Handles::new(), stale: 0 }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.calendar.len() - self.stale
    }

    #[inline]
    pub fn first_key(&self) -> Option<Key> {
        self.calendar.first().map(Entry::key)
    }

    #[inline(always)]
    pub fn push(&mut self, key: Key, event: E) {
        self.calendar.push(Entry::new(key, ANONYMOUS, Some(event)));
    }

    pub fn push_with_id(&mut self, key: Key, event: E) -> EventId {
        let id = self.handles.issue(key, event);
        self.calendar.push(Entry::new(key, id.index, None));
        id
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<(u64, E)> {
        let entry = self.calendar.pop()?;
        let event = if entry.handle == ANONYMOUS { entry.event } else { self.handles.release(entry.handle) };
        if self.stale > 0 {
            self.shed_stale();
        }
        Some((entry.time, event?))
    }

    #[inline]
    pub fn key_of(&self, id: EventId) -> Option<Key> {
        self.handles.get(id).map(super::handles::Handle::key)
    }

    pub fn first(&self) -> Option<&E> {
        self.event_of(self.calendar.first()?)
    }

    /// The event that is about this many places from the first, if it is at hand.
    #[inline]
    pub fn upcoming(&self, places: usize) -> Option<&E> {
        self.event_of(self.calendar.upcoming(places)?)
    }

    #[inline]
    pub fn prefetch_upcoming(&self, places: usize) {
        self.calendar.upcoming(places).into_iter().for_each(|entry| self.prefetch_id(entry.handle));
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
        self.handles.get(id)?;
        let event = self.handles.release(id.index);
        self.stale += 1;
        self.shed_stale();
        event
    }

    /// Moves an event, which must be pending.
    pub fn move_to(&mut self, id: EventId, key: Key) {
        self.handles.set_key(id.index, key);
        self.calendar.push(Entry::new(key, id.index, None));
        self.stale += 1;
        self.shed_stale();
    }

    /// The pending events in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (Key, &E)> {
        self.calendar.iter().filter_map(|entry| Some((entry.key(), self.event_of(entry)?)))
    }

    /// The id of each pending event that has one, by its key's order, and how many ids were ever issued.
    #[cfg(feature = "checkpoint")]
    pub fn ids(&self) -> (std::collections::BTreeMap<u64, EventId>, u64) {
        let live = self.calendar.iter().filter(|entry| self.handles.behind(entry.handle, entry.order).is_some());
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
            queue.calendar.push(Entry::new(key, id.index, None));
        }
        queue.handles.issued = issued;
        queue.handles.trim();
        queue
    }

    fn event_of<'a>(&'a self, entry: &'a Entry<E>) -> Option<&'a E> {
        entry.event.as_ref().or_else(|| self.handles.behind(entry.handle, entry.order)?.event.as_ref())
    }

    #[inline(never)]
    fn shed_stale(&mut self) {
        let handles = &self.handles;
        let is_live =
            |entry: &Entry<E>| entry.handle == ANONYMOUS || handles.behind(entry.handle, entry.order).is_some();
        if self.stale > self.calendar.len() / 2 + 128 {
            self.calendar.retain(is_live);
            self.stale = 0;
        }
        while self.calendar.first().is_some_and(|first| !is_live(first)) {
            self.calendar.pop();
            self.stale -= 1;
        }
    }
}
