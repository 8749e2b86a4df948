//! The tasks of every event in flight, in the order that they will run.
//!
//! Most are queued while their event collects, and are sorted once. Only those that come later need
//! a heap.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::hint::cold_path;

use super::origin::{Handle, Origin};
use super::position::Urgency;
use super::task::{Queued, Task, Ticket};
use super::{Position, Progress};
use crate::World;
use crate::binding::HashMap;

pub(crate) struct Queue<W: World> {
    /// Each event's, the innermost on top. Once it has collected, its next is last.
    early: Vec<Queued<W>>,
    /// Those that came while their event was executing.
    late: BinaryHeap<Late<W>>,
    /// What the tasks hold on the heap.
    boxed_bytes: usize,
    /// Shared by all that one call queues, and by what those queue in turn.
    origins: Vec<Origin<W::Target>>,
    /// The targets removed while tasks were waiting, with the work that was left at the latest
    /// removal. Checked at each task's turn, so that a removal never has to search the queue.
    removed: HashMap<W::Target, u64>,
}

/// Where one event's part of the queue begins.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    early: u32,
    origins: u32,
}

impl Mark {
    pub(super) const EMPTY: Self = Self { early: 0, origins: 0 };
}

/// How much to grow a full buffer: double, but not past what the work that is left can fill.
pub(super) fn growth(len: usize, work_left: u64) -> usize {
    usize::try_from(work_left).map_or(len, |left| left.min(len)).max(8)
}

/// Adding.
impl<W: World> Queue<W> {
    pub(super) fn new() -> Self {
        Self {
            early: Vec::new(),
            late: BinaryHeap::new(),
            boxed_bytes: 0,
            origins: Vec::new(),
            removed: HashMap::default(),
        }
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark { early: self.early.len() as u32, origins: self.origins.len() as u32 }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.early[..]) + size_of_val(self.late.as_slice()) + self.boxed_bytes
    }

    #[inline(always)]
    pub(super) fn has_early_room(&self) -> bool {
        self.early.len() != self.early.capacity()
    }

    /// For a task that has room, holds nothing on the heap, and whose event is collecting.
    #[inline(always)]
    pub(super) fn make_early_place(&mut self, ticket: Ticket) -> &mut Task<W> {
        &mut self.early.push_mut(Queued { task: Task::stand_in(), ticket }).task
    }

    /// Adds a task for the event that runs at `depth`.
    #[inline]
    pub(super) fn push(
        &mut self,
        mut queued: Queued<W>,
        event: &mut Progress<W::Target>,
        depth: usize,
    ) {
        let Ticket { urgency, work_left, .. } = queued.ticket;
        self.boxed_bytes += queued.task.boxed_bytes();
        // One that is due before all the others leaves the early ones sorted.
        if event.position == Position::COLLECT || urgency > event.due {
            if !self.has_early_room() {
                self.early.reserve_exact(growth(self.early.len(), work_left));
                assert!(u32::try_from(self.early.capacity()).is_ok(), "under 2^32 tasks wait");
            }
            self.early.push(queued);
        } else {
            if self.late.len() == self.late.capacity() {
                self.late.reserve_exact(growth(self.late.len(), work_left));
            }
            self.late.push(Late { depth, queued });
        }
        event.due = event.due.max(urgency);
    }

    pub(super) fn keep_origin(&mut self, origin: Origin<W::Target>) -> Handle {
        self.origins.push(origin);
        Handle::Kept(self.origins.len() as u32 - 1)
    }

    pub(super) fn kept_origin(&self, index: u32) -> Origin<W::Target> {
        self.origins[index as usize]
    }

    /// Whether any binding has queued anything for an event that is still collecting.
    pub(super) fn has_bound(&self, event: Mark) -> bool {
        self.early[event.early as usize..].iter().any(|queued| match queued.ticket.origin {
            Handle::Kept(index) => self.kept_origin(index).binding.is_some(),
            Handle::Direct(_) | Handle::Onlooker(_) => true,
        })
    }
}

/// Taking.
impl<W: World> Queue<W> {
    /// Readies the tasks of an event that has collected.
    #[inline(always)]
    pub(super) fn sort(&mut self, event: Mark) {
        if self.early.len() as u32 > event.early + 1 {
            self.sort_several(event);
        }
    }

    #[inline(never)]
    fn sort_several(&mut self, event: Mark) {
        self.early[event.early as usize..].sort_unstable_by_key(|queued| queued.ticket.rank());
    }

    /// Takes the task that is due for the event that runs at `depth`.
    #[inline(always)]
    pub(super) fn pop(&mut self, event: &mut Progress<W::Target>, depth: usize) -> Queued<W> {
        let late = if self.late.is_empty() { Urgency::NOTHING } else { self.promote(event, depth) };
        // Reading before popping takes fewer instructions than `next_early` would after.
        let [rest @ .., due] = &mut self.early[..] else { unreachable!("a task is due") };
        let next = rest.last().filter(|_| rest.len() > event.queue.early as usize);
        event.due = next.map_or(late, |next| next.ticket.urgency.max(late));
        event.running = due.ticket.origin.into();
        if self.boxed_bytes > 0 {
            cold_path();
            self.boxed_bytes -= due.task.boxed_bytes();
        }
        self.early.pop().expect("a task is due")
    }

    /// Moves the event's first late task to the early ones, if it is the one that is due. Returns
    /// how urgent the first of the rest is.
    #[inline(never)]
    fn promote(&mut self, event: &Progress<W::Target>, depth: usize) -> Urgency {
        if self.next_late(depth).map(Ticket::rank) > self.next_early(event.queue).map(Ticket::rank)
            && let Some(late) = self.late.pop()
        {
            self.early.push(late.queued);
        }
        self.next_late(depth).map_or(Urgency::NOTHING, |next| next.urgency)
    }

    #[inline(always)]
    fn next_early(&self, event: Mark) -> Option<&Ticket> {
        self.early.get(event.early as usize..)?.last().map(|next| &next.ticket)
    }

    fn next_late(&self, depth: usize) -> Option<&Ticket> {
        self.late.peek().filter(|next| next.depth >= depth).map(|next| &next.queued.ticket)
    }

    /// Drops, at their turn, the waiting callbacks that belong to `target`.
    pub(super) fn remove(&mut self, target: W::Target, work_left: u64) {
        if !(self.early.is_empty() && self.late.is_empty()) {
            self.removed.insert(target, work_left);
        }
    }

    #[inline]
    pub(super) fn has_removals(&self) -> bool {
        !self.removed.is_empty()
    }

    /// Whether a target of `origin` was removed after a task was queued with `work_left`.
    pub(super) fn was_removed(&self, origin: &Origin<W::Target>, work_left: u64) -> bool {
        ([origin.target].iter().chain(&origin.keepers).flatten())
            .any(|target| self.removed.get(target).is_some_and(|&left| left <= work_left))
    }

    /// Whether an event with no task left has left nothing else either.
    #[inline]
    pub(super) fn is_tidy(&self, event: Mark) -> bool {
        self.origins.len() as u32 == event.origins && !self.has_removals()
    }

    /// Drops what is left of the event that ran at `depth`.
    pub(super) fn truncate(&mut self, event: Mark, depth: usize) {
        self.origins.truncate(event.origins as usize);
        if depth == 1 && self.has_removals() {
            self.removed = HashMap::default();
        }
        // All are taken out before any is dropped, since a destructor may panic.
        let _all_late;
        if depth == 1 {
            self.boxed_bytes = 0;
            _all_late = self.late.drain();
        } else {
            while self.next_late(depth).is_some() {
                self.early.extend(self.late.pop().map(|late| late.queued));
            }
            let leftovers = self.early[event.early as usize..].iter_mut();
            self.boxed_bytes -= leftovers.map(|queued| queued.task.boxed_bytes()).sum::<usize>();
        }
        self.early.truncate(event.early as usize);
    }
}

/// A task in the heap, where the innermost event's come first.
struct Late<W: World> {
    depth: usize,
    queued: Queued<W>,
}

impl<W: World> Ord for Late<W> {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.depth, self.queued.ticket.rank()).cmp(&(other.depth, other.queued.ticket.rank()))
    }
}

impl<W: World> PartialOrd for Late<W> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<W: World> PartialEq for Late<W> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<W: World> Eq for Late<W> {}
