//! Which came first, in one dispatch: a call, a queued callback, a removal or a transfer.

use core::hash::Hash;

use crate::Binding;
use crate::hash::{HashMap, clear};

/// A moment in a dispatch. Later ones are higher.
pub(crate) type Time = u64;

pub(crate) struct Timeline<T> {
    now: Time,
    /// When each target was last removed, so that a removal need not search the queue.
    removed: HashMap<T, Time>,
    /// When each binding was last transferred.
    transferred: HashMap<Binding, Time>,
}

impl<T: Eq + Hash> Timeline<T> {
    pub(super) fn new() -> Self {
        Self { now: 0, removed: HashMap::default(), transferred: HashMap::default() }
    }

    #[inline]
    pub(crate) fn now(&self) -> Time {
        self.now
    }

    /// A time that is later than every time so far.
    #[inline]
    pub(crate) fn tick(&mut self) -> Time {
        self.now += 1;
        self.now
    }

    pub(crate) fn note_removal(&mut self, target: T) {
        let time = self.tick();
        self.removed.insert(target, time);
    }

    pub(crate) fn note_transfer(&mut self, binding: Binding) {
        let time = self.tick();
        self.transferred.insert(binding, time);
    }

    #[inline]
    pub(crate) fn has_removals(&self) -> bool {
        !self.removed.is_empty()
    }

    /// When `target` was last removed, or 0.
    pub(crate) fn removed_at(&self, target: T) -> Time {
        self.removed.get(&target).copied().unwrap_or(0)
    }

    /// When `binding` was last transferred, or 0.
    pub(crate) fn transferred_at(&self, binding: Binding) -> Time {
        self.transferred.get(&binding).copied().unwrap_or(0)
    }

    pub(super) fn bytes(&self) -> usize {
        self.removed.len() * size_of::<(T, Time)>()
            + self.transferred.len() * size_of::<(Binding, Time)>()
    }

    /// Forgets the removals and transfers, once no event is in flight.
    pub(crate) fn clear(&mut self) {
        clear(&mut self.removed);
        clear(&mut self.transferred);
    }
}
