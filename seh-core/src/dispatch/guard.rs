//! Rule 9: however an event ends, the hub is left whole.

use alloc::boxed::Box;
use core::mem;

use super::queue::Mark;
use super::{Nest, Scratch};
use crate::binding::Index;
use crate::{Hub, World};

/// The hub for the length of an outermost dispatch. Dropping it readies the hub for the next.
pub(super) struct Lease<'a, W: World> {
    hub: &'a mut Hub<W>,
    /// `None` only once it is given back.
    index: Option<Box<Index<W>>>,
}

impl<'a, W: World> Lease<'a, W> {
    #[inline(always)]
    pub(super) fn new(hub: &'a mut Hub<W>) -> Self {
        hub.scratch.budget.refill(hub.limits.work);
        // It is empty already, but knowing so lets the compiler drop the offsets into it.
        hub.scratch.route.clear();
        Self { index: Some(hub.table.entries.lend()), hub }
    }

    #[inline(always)]
    pub(super) fn parts(&mut self) -> (&mut Hub<W>, Nest<'_, W>) {
        (self.hub, Nest::outermost(self.index.as_deref().expect("the lease has not ended")))
    }

    /// Whether an event that succeeded has left nothing to run, report or tidy away.
    #[inline(always)]
    pub(super) fn is_untouched(&self) -> bool {
        let Hub { scratch, table, .. } = &*self.hub;
        !(scratch.backlog.was_used() | scratch.budget.is_overrun() | table.entries.is_unsettled())
    }

    /// Ends an untouched lease, for less than dropping it costs.
    #[inline(always)]
    pub(super) fn end_untouched(mut self) {
        self.hub.table.entries.take_back(self.index.take());
        mem::forget(self);
    }
}

impl<W: World> Drop for Lease<'_, W> {
    #[inline(never)]
    fn drop(&mut self) {
        self.hub.table.entries.take_back(self.index.take());
        // Users' values are dropped once the hub is whole, since a destructor may panic.
        let _disconnected = self.hub.table.entries.settle();
        let scratch = &mut self.hub.scratch;
        scratch.backlog.forget_senders();
        // The loop that spent the budget has left the buffers oversized.
        let _oversized = scratch.budget.is_overrun().then(|| mem::replace(scratch, Scratch::new()));
        drop(Rollback { hub: self.hub, depth: 1, queue: Mark::EMPTY, heights: Heights::default() });
    }
}

/// Takes the hub's stacks back to where they stood before an event, unless it is cancelled.
pub(super) struct Rollback<'a, W: World> {
    pub(super) hub: &'a mut Hub<W>,
    pub(super) queue: Mark,
    depth: usize,
    heights: Heights,
}

#[derive(Default)]
struct Heights {
    route: usize,
    turns: usize,
    fingerprints: usize,
    backlog: usize,
}

impl<'a, W: World> Rollback<'a, W> {
    #[inline]
    pub(super) fn new(hub: &'a mut Hub<W>, depth: usize) -> Self {
        let Scratch { route, turns, fingerprints, backlog, queue, .. } = &hub.scratch;
        let heights = Heights {
            route: route.len(),
            turns: turns.len(),
            fingerprints: fingerprints.len(),
            backlog: backlog.len(),
        };
        Self { queue: queue.mark(), hub, depth, heights }
    }

    /// An event that succeeds clears up after itself, and what it deferred stands.
    #[inline]
    pub(super) fn cancel(self) {
        mem::forget(self);
    }
}

impl<W: World> Drop for Rollback<'_, W> {
    fn drop(&mut self) {
        self.hub.note(|recorder| recorder.unwind(self.depth));
        let scratch = &mut self.hub.scratch;
        scratch.route.truncate(self.heights.route);
        scratch.seen.clear();
        scratch.turns.truncate(self.heights.turns);
        scratch.fingerprints.truncate(self.heights.fingerprints);
        // Dropped last, and so even if a callback's destructor panics.
        let _deferred = scratch.backlog.drain_from(self.heights.backlog);
        scratch.queue.truncate(self.queue, self.depth);
    }
}
