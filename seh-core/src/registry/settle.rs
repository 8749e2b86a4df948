//! Lends the index to a dispatch, and afterwards applies what changed meanwhile.

use alloc::boxed::Box;

use super::{INDEX_IS_LENT, Index, Registry, Slot, Status};
use crate::World;

impl<W: World, C: Clone, L: Clone> Registry<W, C, L> {
    /// The index, which must not be lent.
    pub(crate) fn index(&self) -> &Index<W::Target, C> {
        self.index.as_deref().expect(INDEX_IS_LENT)
    }

    pub(crate) fn is_lent(&self) -> bool {
        self.index.is_none()
    }

    pub(crate) fn lend_index(&mut self) -> Box<Index<W::Target, C>> {
        self.index.take().expect(INDEX_IS_LENT)
    }

    pub(crate) fn return_index(&mut self, index: Box<Index<W::Target, C>>) {
        self.index.get_or_insert(index);
    }

    /// The handlers that were bound since the index was lent, if there may be any.
    #[inline]
    pub(crate) fn added(&self) -> Option<&Index<W::Target, C>> {
        if self.pending.added.is_empty() { None } else { Some(&self.pending.index) }
    }

    /// Whether a binding was ended, moved, suspended or resumed since the index was lent. If not,
    /// a handler's flags give its status.
    #[inline]
    pub(crate) fn has_status_changes(&self) -> bool {
        !self.pending.changed.is_empty()
    }

    /// The memory that the pending changes hold on to.
    #[inline]
    pub(crate) fn pending_bytes(&self) -> usize {
        self.pending.bytes
    }

    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.pending.bytes == 0
    }
}

impl<W: World, C: Clone, L: Clone + From<C>> Registry<W, C, L> {
    /// Applies the pending changes. If a destructor panics, a second call finishes the job.
    pub(crate) fn settle(&mut self) {
        if self.is_settled() {
            return;
        }
        // A moved entry goes first, because it needs the data that its successor may free. It must
        // also leave the index before its successor joins, which may have the same key.
        for nth in 0..self.pending.changed.len() {
            let slot = self.pending.changed[nth];
            if self.status_of(slot) == Some(Status::Moved) {
                self.release(slot);
            }
        }
        for nth in 0..self.pending.added.len() {
            let slot = self.pending.added[nth];
            if self.status_of(slot).is_some_and(|status| !status.has_ended()) {
                self.move_into_index(slot);
            }
        }
        self.pending.added.clear();
        while let Some(slot) = self.pending.changed.pop() {
            match self.status_of(slot) {
                Some(status) if status.has_ended() => self.release(slot),
                Some(_) => self.update_suspended_flag(slot),
                None => {}
            }
        }
        self.pending.clear();
        self.compact_if_sparse();
    }

    /// `None` if the entry has been released.
    fn status_of(&self, slot: Slot) -> Option<Status> {
        Some(self.entries.get(slot as usize)?.status())
    }

    fn move_into_index(&mut self, slot: Slot) {
        for nth in 0..self.handler_count(slot) {
            let listing = self.listing(slot, nth);
            let handler = self.pending.index.remove(&listing).expect("it waits to join");
            self.add_handler(&listing, handler.action);
        }
    }
}
