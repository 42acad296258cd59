//! Unsorted events in small arrays that are recycled, so a calendar in steady state never allocates.

use super::entry::Entry;
use crate::prefetch::prefetch;

const CHUNK: usize = 32;
const NO_LINK: u32 = u32::MAX;

type Chunk<E> = Vec<Entry<E>>;

/// Keeps its entries in the order they came, which leaves ties already sorted.
#[derive(Clone)]
pub(super) struct Bag<E> {
    open: Chunk<E>,
    first: u32,
    last: u32,
}

/// Holds the full chunks of all bags, and the spare ones.
#[derive(Clone)]
pub(super) struct Pool<E> {
    links: Vec<(Chunk<E>, u32)>,
    unused_links: Vec<u32>,
    spare: Vec<Chunk<E>>,
}

impl<E> Pool<E> {
    pub const fn new() -> Self {
        Self { links: Vec::new(), unused_links: Vec::new(), spare: Vec::new() }
    }

    #[inline]
    pub fn recycle(&mut self, emptied: Chunk<E>) {
        debug_assert!(emptied.is_empty());
        self.spare.push(emptied);
    }
}

impl<E> Default for Bag<E> {
    fn default() -> Self {
        Self { open: Vec::new(), first: NO_LINK, last: NO_LINK }
    }
}

impl<E> Bag<E> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.open.is_empty() && self.first == NO_LINK
    }

    #[inline]
    pub fn push(&mut self, entry: Entry<E>, pool: &mut Pool<E>) {
        if self.open.len() == self.open.capacity() {
            self.open_chunk(pool);
        }
        self.open.push(entry);
        prefetch(self.open.as_ptr_range().end.wrapping_add(1));
    }

    #[inline(never)]
    fn open_chunk(&mut self, pool: &mut Pool<E>) {
        let mut fresh = pool.spare.pop().unwrap_or_default();
        fresh.reserve_exact(CHUNK);
        let full = std::mem::replace(&mut self.open, fresh);
        if !full.is_empty() {
            self.link(full, pool);
        }
    }

    fn link(&mut self, chunk: Chunk<E>, pool: &mut Pool<E>) {
        let link = pool.unused_links.pop().unwrap_or_else(|| {
            pool.links.push((Vec::new(), NO_LINK));
            (pool.links.len() - 1) as u32
        });
        pool.links[link as usize] = (chunk, NO_LINK);
        if self.first == NO_LINK {
            self.first = link;
        } else {
            pool.links[self.last as usize].1 = link;
        }
        self.last = link;
    }

    /// Removes the oldest chunk. The caller empties and recycles it.
    #[inline]
    pub fn take_chunk(&mut self, pool: &mut Pool<E>) -> Option<Chunk<E>> {
        if self.first == NO_LINK {
            return (!self.open.is_empty()).then(|| std::mem::take(&mut self.open));
        }
        let (chunk, next) = &mut pool.links[self.first as usize];
        pool.unused_links.push(self.first);
        self.first = *next;
        Some(std::mem::take(chunk))
    }

    /// Moves all of `other` here without copying an entry.
    pub fn append(&mut self, other: &mut Self, pool: &mut Pool<E>) {
        while let Some(chunk) = other.take_chunk(pool) {
            self.link(chunk, pool);
        }
    }

    #[inline]
    pub fn chunks<'a>(&'a self, pool: &'a Pool<E>) -> impl Iterator<Item = &'a [Entry<E>]> {
        let link = |index: u32| pool.links.get(index as usize);
        std::iter::successors(link(self.first), move |(_, next)| link(*next))
            .map(|(chunk, _)| chunk.as_slice())
            .chain([self.open.as_slice()])
    }
}
