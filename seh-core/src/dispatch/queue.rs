//! The callbacks of every event in flight, in the order that they will run.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use super::{Nest, Origin, Progress};
use crate::binding::{HashMap, Slot};
use crate::chain::Site;
use crate::event::Step;
use crate::handler::Callback;
use crate::trace::{Cause, Phase};
use crate::{EventInfo, Hub, World};

/// A step's place in one event's execution, with its ancestors' stages counted in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position(u32);

impl Position {
    pub(crate) const START: Self = Self(0);
    pub(crate) const FINISH: Self = Self(u32::MAX - 1);
    pub(crate) const ABORT: Self = Self(u32::MAX);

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
    Entry(Slot),
}

struct Queued<W: World> {
    task: Task<W>,
    origin: u32,
    /// How many removals came before it. Those do not drop it.
    removals: u32,
}

pub(super) struct Popped<W: World> {
    pub(super) task: Task<W>,
    pub(super) position: Position,
    /// Whether its target or owner was removed after it was queued.
    pub(super) removed: bool,
}

/// Where one event's part of the queue begins.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    tasks: u32,
    origins: u32,
}

/// A task's rank, highest first: the innermost event, the earliest position, the highest
/// priority, the first queued.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank(u128);

impl Rank {
    #[inline]
    fn new(event: Mark, position: Position, priority: i32, task: u32) -> Self {
        let parts = [event.tasks, !position.0, priority.cast_unsigned() ^ (1 << 31), !task];
        Self(parts.into_iter().fold(0, |rank, part| rank << 32 | u128::from(part)))
    }

    fn position(self) -> Position {
        Position(!((self.0 >> 64) as u32))
    }

    fn task(self) -> usize {
        !(self.0 as u32) as usize
    }
}

pub(crate) struct Queue<W: World> {
    /// Only the small ranks move; the tasks stay where they were pushed.
    ranks: BinaryHeap<Rank>,
    tasks: Vec<Option<Queued<W>>>,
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
            ranks: BinaryHeap::new(),
            tasks: Vec::new(),
            origins: Vec::new(),
            removed: HashMap::default(),
            removals: 0,
        }
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark { tasks: self.tasks.len() as u32, origins: self.origins.len() as u32 }
    }

    /// Whether the event has queued anything.
    #[inline]
    pub(super) fn has_any(&self, event: Mark) -> bool {
        self.origins.len() as u32 > event.origins
    }

    /// Whether any binding has queued anything for the event.
    pub(super) fn has_bound(&self, event: Mark) -> bool {
        self.origins[event.origins as usize..].iter().any(|origin| origin.binding.is_some())
    }

    /// Whether the event has a task before `position`, or at it with at least `priority`.
    #[inline]
    pub(super) fn has_due(&self, event: Mark, position: Position, priority: i32) -> bool {
        self.ranks
            .peek()
            .is_some_and(|&next| next >= Rank::new(event, position, priority, u32::MAX))
    }

    #[inline]
    fn push(
        &mut self,
        progress: &mut Progress<W::Target>,
        position: Position,
        task: Task<W>,
        work_left: u64,
    ) {
        if self.tasks.len() == self.tasks.capacity() {
            self.grow(work_left);
        }
        let origin = *progress.queued_origin.get_or_insert_with(|| {
            self.origins.push(progress.origin);
            self.origins.len() as u32 - 1
        });
        let index = self.tasks.len() as u32;
        self.tasks.push(Some(Queued { task, origin, removals: self.removals }));
        self.ranks.push(Rank::new(progress.queue, position, progress.origin.priority, index));
    }

    #[cold]
    fn grow(&mut self, work_left: u64) {
        self.tasks.reserve_exact(growth(self.tasks.len(), work_left));
        self.ranks.reserve_exact(self.tasks.capacity() - self.ranks.len());
        assert!(u32::try_from(self.tasks.capacity()).is_ok(), "under 2^32 callbacks wait at once");
    }

    /// Takes the task that is due, and makes its origin the running one.
    #[inline]
    pub(super) fn pop(&mut self, progress: &mut Progress<W::Target>) -> Popped<W> {
        let rank = self.ranks.pop().expect("a task is due");
        // Freeing the last place keeps a callback that requeues itself from growing the queue.
        let queued = if rank.task() + 1 == self.tasks.len() {
            self.tasks.pop().flatten()
        } else {
            self.tasks[rank.task()].take()
        };
        let Queued { task, origin, removals } = queued.expect("a task is taken once");
        progress.origin = self.origins[origin as usize];
        progress.queued_origin = Some(origin);
        let removed = removals != self.removals && self.was_removed(&progress.origin, removals);
        Popped { task, position: rank.position(), removed }
    }

    fn was_removed(&self, origin: &Origin<W::Target>, since: u32) -> bool {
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
        if self.has_any(event) {
            self.drop_leftovers(event);
        }
    }

    fn drop_leftovers(&mut self, event: Mark) {
        if event.tasks == 0 {
            self.ranks.clear();
            if self.removals > 0 {
                self.removals = 0;
                self.removed = HashMap::default();
            }
        }
        while self.has_due(event, Position::ABORT, i32::MIN) {
            self.ranks.pop();
        }
        self.origins.truncate(event.origins as usize);
        self.tasks.truncate(event.tasks as usize);
    }
}

impl<W: World> Hub<W> {
    /// Queues `task` on behalf of the running code, unless its time has passed.
    #[inline]
    pub(crate) fn enqueue(
        &mut self,
        nest: &Nest<'_, W>,
        progress: &mut Progress<W::Target>,
        position: Position,
        task: Task<W>,
    ) {
        if !self.scratch.budget.take() {
            self.run_out(&nest.inside(progress.link()));
        } else if Some(position) < progress.position {
            self.note_not_run(progress, Some(position), Cause::Past);
        } else {
            self.scratch.queue.push(progress, position, task, self.scratch.budget.left());
        }
    }
}
