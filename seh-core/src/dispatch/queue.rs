//! The callbacks of every event in flight, in the order that they will run.

use alloc::vec::Vec;
use core::mem;

use super::origin::{Handle, Origin, Running};
use super::rank::{Rank, Ranks, Urgency};
use super::{Nest, Progress};
use crate::binding::{HashMap, Place};
use crate::chain::Site;
use crate::event::Step;
use crate::handler::Callback;
use crate::trace::{Cause, Phase};
use crate::{Binding, EventInfo, Hub, World};

/// A step's place in one event's execution, with its ancestors' stages counted in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position(pub(super) u32);

impl Position {
    pub(crate) const START: Self = Self(0);
    pub(crate) const FINISH: Self = Self(u32::MAX - 2);
    pub(crate) const ABORT: Self = Self(u32::MAX - 1);

    pub(super) const fn stage(nth: u32) -> Self {
        Self(nth + 1)
    }

    /// Where `owner`'s `step` comes in `event`, which is `owner` or a descendant.
    #[inline]
    pub(crate) fn of(step: Step, owner: &EventInfo, event: &EventInfo) -> Self {
        match step {
            Step::Start => Self::START,
            Step::Stage(number) => {
                let before = event.stages_before(owner).expect("the stage is an ancestor's");
                Self::stage(before + u32::from(number))
            }
            Step::Finish => Self::FINISH,
            Step::Abort => Self::ABORT,
        }
    }

    pub(super) fn label(self, event: &'static EventInfo) -> Phase {
        match self {
            Self::START => Phase::Start,
            Self::FINISH => Phase::Finish,
            Self::ABORT => Phase::Abort,
            Self(stage) => {
                let (owner, number) = event.nth_stage(stage - 1);
                Phase::Stage(owner.stages()[usize::from(number)].name())
            }
        }
    }
}

pub(crate) enum Task<W: World> {
    /// A closure that belongs to the event, and where it was queued.
    Callback(Callback<W>, Site),
    /// A handler bound for this step, which must still be connected when its turn comes.
    Entry(Place, Binding),
}

impl<W: World> Task<W> {
    #[inline]
    fn boxed_bytes(&mut self) -> usize {
        if let Self::Callback(callback, _) = self { callback.boxed_bytes() } else { 0 }
    }
}

struct Queued<W: World> {
    /// `None` once it is taken.
    task: Option<Task<W>>,
    origin: Handle,
    /// How many removals came before it. Those do not drop it.
    removals: u32,
}

/// Where one event's part of the queue begins.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) tasks: u32,
    pub(super) ranks: u32,
    origins: u32,
}

impl Mark {
    pub(super) const EMPTY: Self = Self { tasks: 0, ranks: 0, origins: 0 };
}

pub(crate) struct Queue<W: World> {
    /// Only the small ranks move; the tasks stay where they were pushed.
    pub(super) ranks: Ranks,
    tasks: Vec<Queued<W>>,
    /// What the tasks hold on the heap.
    boxed_bytes: usize,
    /// Shared by all that one call queues, and by what those queue in turn.
    origins: Vec<Origin<W::Target>>,
    /// The targets removed while tasks were waiting, with the number of the latest removal.
    /// Checked at each task's turn, so that a removal never has to search the queue.
    removed: HashMap<W::Target, u32>,
    removals: u32,
}

/// How much to grow a full buffer: double, but not past what the work that is left can fill.
pub(super) fn growth(len: usize, work_left: u64) -> usize {
    usize::try_from(work_left).map_or(len, |left| left.min(len)).max(8)
}

impl<W: World> Queue<W> {
    pub(super) fn new() -> Self {
        Self {
            ranks: Ranks::default(),
            tasks: Vec::new(),
            boxed_bytes: 0,
            origins: Vec::new(),
            removed: HashMap::default(),
            removals: 0,
        }
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark {
            tasks: self.tasks.len() as u32,
            ranks: self.ranks.height(),
            origins: self.origins.len() as u32,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.tasks.len() * (size_of::<Queued<W>>() + size_of::<Rank>()) + self.boxed_bytes
    }

    pub(super) fn kept_origin(&self, index: u32) -> Origin<W::Target> {
        self.origins[index as usize]
    }

    /// Whether any binding has queued anything for an event that is still collecting.
    pub(super) fn has_bound(&self, event: Mark) -> bool {
        self.tasks[event.tasks as usize..].iter().any(|queued| match queued.origin {
            Handle::Kept(index) => self.kept_origin(index).binding.is_some(),
            Handle::Direct(_) | Handle::Onlooker(_) => true,
        })
    }

    #[cold]
    fn grow(&mut self, work_left: u64) {
        self.tasks.reserve_exact(growth(self.tasks.len(), work_left));
        assert!(u32::try_from(self.tasks.capacity()).is_ok(), "under 2^32 callbacks wait at once");
    }

    /// Moves the task that is due into `taken`, and makes its origin the running one. Returns how
    /// many removals came before it, if any has come since.
    #[inline(always)]
    pub(super) fn pop(
        &mut self,
        progress: &mut Progress<W::Target>,
        taken: &mut Option<Task<W>>,
    ) -> Option<u32> {
        let rank;
        (rank, progress.due) = self.ranks.pop(progress.queue);
        let Queued { ref mut task, origin, removals } = self.tasks[rank.task()];
        self.boxed_bytes -= task.as_mut().map_or(0, Task::boxed_bytes);
        mem::swap(task, taken);
        // Freeing the last place keeps a callback that requeues itself from growing the queue.
        if rank.task() + 1 == self.tasks.len() {
            mem::forget(self.tasks.pop());
        }
        progress.running = Running::Known(origin);
        Some(removals).filter(|&removals| removals != self.removals)
    }

    pub(super) fn was_removed(&self, origin: &Origin<W::Target>, since: u32) -> bool {
        ([origin.target].iter().chain(&origin.keepers).flatten())
            .any(|target| self.removed.get(target).is_some_and(|&removal| removal > since))
    }

    /// Drops, at their turn, the waiting callbacks that belong to `target`.
    pub(crate) fn remove(&mut self, target: W::Target) {
        if !self.ranks.is_empty() {
            self.removals = self.removals.saturating_add(1);
            self.removed.insert(target, self.removals);
        }
    }

    /// Drops what is left of an event that has ended.
    #[inline]
    pub(super) fn truncate(&mut self, event: Mark) {
        self.origins.truncate(event.origins as usize);
        if self.tasks.len() > event.tasks as usize || self.removals > 0 {
            self.drop_leftovers(event);
        }
    }

    #[inline(never)]
    fn drop_leftovers(&mut self, event: Mark) {
        if event.tasks == 0 && self.removals > 0 {
            self.removals = 0;
            self.removed = HashMap::default();
        }
        self.ranks.truncate(event);
        let leftovers = self.tasks[event.tasks as usize..].iter_mut().flat_map(|it| &mut it.task);
        self.boxed_bytes -= leftovers.map(Task::boxed_bytes).sum::<usize>();
        self.tasks.truncate(event.tasks as usize);
    }
}

impl<W: World> Hub<W> {
    /// Queues `task` on behalf of the running code, unless its time has passed.
    #[inline(always)]
    pub(crate) fn enqueue(
        &mut self,
        nest: &Nest<'_, W>,
        progress: &mut Progress<W::Target>,
        position: Position,
        task: impl FnOnce() -> Task<W>,
    ) {
        let Some(place) = self.make_place(nest, progress, position) else { return };
        let mut task = task();
        let boxed_bytes = task.boxed_bytes();
        // Built in place, over a `None` that needs no dropping.
        mem::forget(place.replace(task));
        if boxed_bytes > 0 {
            self.scratch.queue.boxed_bytes += boxed_bytes;
            self.check_backlog(&self.inside(nest, progress));
        }
    }

    #[inline(never)]
    fn make_place(
        &mut self,
        nest: &Nest<'_, W>,
        progress: &mut Progress<W::Target>,
        position: Position,
    ) -> Option<&mut Option<Task<W>>> {
        if !self.scratch.budget.take() {
            self.run_out(&self.inside(nest, progress));
            return None;
        }
        if Some(position) < progress.position {
            self.note_not_run(nest, progress, Some(position), Cause::Past);
            return None;
        }
        let (origin, priority) = match progress.running {
            Running::Known(handle @ (Handle::Direct(slot) | Handle::Onlooker(slot))) => {
                (handle, nest.index.entry(slot).plan.priority)
            }
            _ => self.keep_origin(nest, progress),
        };
        let (queue, urgency) = (&mut self.scratch.queue, Urgency::new(position, priority));
        if queue.tasks.len() == queue.tasks.capacity() {
            queue.grow(self.scratch.budget.left());
        }
        progress.due = progress.due.max(urgency);
        let rank = Rank::new(progress.queue, urgency, queue.tasks.len() as u32);
        queue.ranks.push(rank, progress.position.is_some());
        Some(
            &mut queue.tasks.push_mut(Queued { task: None, origin, removals: queue.removals }).task,
        )
    }

    /// Has the queue keep the running code's origin, if it does not yet. Also returns its priority.
    #[inline(never)]
    fn keep_origin(
        &mut self,
        nest: &Nest<'_, W>,
        progress: &mut Progress<W::Target>,
    ) -> (Handle, i32) {
        let origin = self.origin(nest, progress);
        if let Running::Known(handle) = progress.running {
            return (handle, origin.priority);
        }
        let origins = &mut self.scratch.queue.origins;
        let handle = Handle::Kept(origins.len() as u32);
        origins.push(origin);
        progress.running = Running::Known(handle);
        (handle, origin.priority)
    }
}
