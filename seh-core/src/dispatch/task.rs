//! What waits in the queue, and how it gets there.

use core::mem;

use super::origin::Handle;
use super::position::Urgency;
use super::{Nest, Position, Progress, Scratch};
use crate::binding::Place;
use crate::chain::Site;
use crate::handler::Callback;
use crate::trace::Cause;
use crate::{Binding, Hub, World};

pub(crate) enum Task<W: World> {
    /// A closure that belongs to the event, and where it was queued.
    Callback(Callback<W>, Site),
    /// A handler bound for this step, which must still be connected when its turn comes.
    Entry(Place, Binding),
}

impl<W: World> Task<W> {
    /// Holds a place until a task is built there.
    #[inline(always)]
    pub(super) fn stand_in() -> Self {
        Self::Entry(Place::Lent(0), Binding::FIRST)
    }

    #[inline]
    pub(super) fn boxed_bytes(&mut self) -> usize {
        if let Self::Callback(callback, _) = self { callback.boxed_bytes() } else { 0 }
    }
}

/// When a task runs, and on whose behalf.
#[derive(Clone, Copy)]
pub(super) struct Ticket {
    pub(super) urgency: Urgency,
    /// The work that was left once it was queued. Queueing takes work, so this serves as a clock
    /// that counts down.
    pub(super) work_left: u64,
    pub(super) origin: Handle,
}

impl Ticket {
    /// The highest runs first: the most urgent, then the first queued.
    #[inline]
    pub(super) fn rank(&self) -> (Urgency, u64) {
        (self.urgency, self.work_left)
    }
}

pub(super) struct Queued<W: World> {
    pub(super) task: Task<W>,
    pub(super) ticket: Ticket,
}

impl<W: World> Hub<W> {
    /// Queues `task` on behalf of the running code, unless its time has passed.
    #[inline(always)]
    pub(crate) fn enqueue(
        &mut self,
        nest: &Nest<'_, W>,
        progress: &mut Progress<W::Target>,
        position: Position,
        mut task: Task<W>,
    ) {
        if task.boxed_bytes() == 0
            && let Some(place) = self.make_early_place(nest, progress, position)
        {
            // Built in place, over a stand-in that needs no dropping.
            mem::forget(mem::replace(place, task));
        } else {
            self.enqueue_any(nest, progress, position, task);
        }
    }

    /// The usual case: a handler that needs no kept origin queues a task while collecting.
    #[inline(never)]
    fn make_early_place(
        &mut self,
        nest: &Nest<'_, W>,
        progress: &mut Progress<W::Target>,
        position: Position,
    ) -> Option<&mut Task<W>> {
        let Some(origin @ (Handle::Direct(slot) | Handle::Onlooker(slot))) =
            progress.running.handle()
        else {
            return None;
        };
        let Scratch { queue, budget, .. } = &mut self.scratch;
        let urgency = Urgency::new(position, nest.index.priority(slot)?);
        if progress.position != Position::COLLECT || !queue.has_early_room() || !budget.take() {
            return None;
        }
        progress.due = progress.due.max(urgency);
        Some(queue.make_early_place(Ticket { urgency, work_left: budget.left(), origin }))
    }

    #[inline(never)]
    fn enqueue_any(
        &mut self,
        nest: &Nest<'_, W>,
        progress: &mut Progress<W::Target>,
        position: Position,
        mut task: Task<W>,
    ) {
        if !self.scratch.budget.take() {
            return self.run_out(&self.inside(nest, progress));
        }
        if position < progress.position {
            return self.note_not_run(nest, progress, position, Cause::Past);
        }
        let (origin, priority) = self.keep_origin(nest, progress);
        let (urgency, work_left) = (Urgency::new(position, priority), self.scratch.budget.left());
        let is_boxed = task.boxed_bytes() > 0;
        let queued = Queued { task, ticket: Ticket { urgency, work_left, origin } };
        self.scratch.queue.push(queued, progress, nest.depth);
        if is_boxed {
            self.check_backlog(&self.inside(nest, progress));
        }
    }

    /// Has the queue keep the running code's origin, if it cannot be found again otherwise. Also
    /// returns its priority.
    fn keep_origin(
        &mut self,
        nest: &Nest<'_, W>,
        progress: &mut Progress<W::Target>,
    ) -> (Handle, i32) {
        let origin = self.origin(nest, progress);
        let handle =
            progress.running.handle().unwrap_or_else(|| self.scratch.queue.keep_origin(origin));
        progress.running = handle.into();
        (handle, origin.priority)
    }
}
