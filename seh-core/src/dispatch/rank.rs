//! Rule 3: the order in which queued tasks run.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use super::Position;
use super::queue::Mark;

/// How soon a task is due within its event: the earliest position is highest, then the highest
/// priority.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Urgency(u64);

impl Urgency {
    pub(super) const NOTHING: Self = Self(0);

    #[inline]
    pub(super) fn new(position: Position, priority: i32) -> Self {
        Self(u64::from(!position.0) << 32 | u64::from(priority.cast_unsigned() ^ (1 << 31)))
    }

    pub(super) fn position(self) -> Position {
        Position(!((self.0 >> 32) as u32))
    }
}

/// A task's rank, highest first: the innermost event, the most urgent, the first queued.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank(u128);

impl Rank {
    #[inline]
    pub(super) fn new(event: Mark, urgency: Urgency, task: u32) -> Self {
        Self(u128::from(event.tasks) << 96 | u128::from(urgency.0) << 32 | u128::from(!task))
    }

    #[inline]
    fn is_of(self, event: Mark) -> bool {
        (self.0 >> 96) as u32 >= event.tasks
    }

    #[inline]
    fn urgency(self) -> Urgency {
        Urgency((self.0 >> 32) as u64)
    }

    #[inline]
    pub(super) fn task(self) -> usize {
        !(self.0 as u32) as usize
    }
}

/// A priority queue for tasks that mostly arrive before the first is taken.
#[derive(Default)]
pub(super) struct Ranks {
    /// Each event's, the innermost on top. They are sorted when it has collected.
    early: Vec<Rank>,
    /// Those that came while their event was executing.
    late: BinaryHeap<Rank>,
}

impl Ranks {
    #[inline]
    pub(super) fn height(&self) -> u32 {
        self.early.len() as u32
    }

    pub(super) fn is_empty(&self) -> bool {
        self.early.is_empty() && self.late.is_empty()
    }

    #[inline]
    pub(super) fn push(&mut self, rank: Rank, is_executing: bool) {
        if is_executing { self.late.push(rank) } else { self.early.push(rank) }
    }

    /// Readies an event's ranks to be taken.
    #[inline]
    pub(super) fn sort(&mut self, event: Mark) {
        if self.height() > event.ranks + 1 {
            self.early[event.ranks as usize..].sort_unstable();
        }
    }

    /// Takes the event's highest, and tells how urgent its next is.
    #[inline]
    pub(super) fn pop(&mut self, event: Mark) -> (Rank, Urgency) {
        let is_late = self.late.peek() > self.early.last();
        let rank = if is_late { self.late.pop() } else { self.early.pop() };
        let next = self.late.peek().max(self.early.last()).filter(|next| next.is_of(event));
        (rank.expect("a task is due"), next.map_or(Urgency::NOTHING, |next| next.urgency()))
    }

    pub(super) fn truncate(&mut self, event: Mark) {
        self.early.truncate(event.ranks as usize);
        if event.tasks == 0 {
            self.late.clear();
        }
        while self.late.peek().is_some_and(|next| next.is_of(event)) {
            self.late.pop();
        }
    }
}
