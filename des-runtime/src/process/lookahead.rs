//! Fetches what the next few processes will need, in a model too large for the cache.
//!
//! Each step of a chain of lookups is fetched some events before the next step reads it.

use super::{Awaited, Processes, World};
use crate::kernel::{Due, Kernel};

/// Fewer events or waiters than this stay in the cache anyway.
pub(crate) const CROWD: usize = 4096;

impl<M: Processes> World<M> {
    #[inline(never)]
    pub(crate) fn look_down_the_list(&self, kernel: &Kernel<M>) {
        let queue = &kernel.agenda.queue;
        let process_in = |places| match queue.upcoming(places)? {
            Due::Process(index) | Due::Deadline(index) => Some(*index),
            _ => None,
        };
        queue.prefetch_upcoming(12);
        if let Some(index) = process_in(7) {
            self.processes.prefetch(index);
        }
        if let Some(ticket) = process_in(3).map(|index| self.processes[index].ticket)
            && ticket.awaited == Awaited::Resource
        {
            self.resources[ticket.place as usize].requests.prefetch(ticket.node);
        }
    }

    #[inline(never)]
    pub(super) fn look_down_the_line(&self, place: u32, kernel: &Kernel<M>) {
        let line = &self.resources[place as usize].requests;
        let Some((first, second)) = line.first().and_then(|first| Some((first, line.behind(first)?))) else { return };
        kernel.agenda.queue.prefetch_id(self.processes[line[first].process].timer);
        self.processes.prefetch(line[second].process);
        line.behind(second).into_iter().for_each(|third| line.prefetch(third));
    }
}
