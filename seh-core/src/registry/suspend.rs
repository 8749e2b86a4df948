//! Suspends and resumes a binding, at any time.

use super::{Flags, INDEX_IS_LENT, Registry, Slot, Status};
use crate::{Binding, World};

impl<W: World, C: Clone, L: Clone> Registry<W, C, L> {
    pub(crate) fn suspensions(&self, binding: Binding) -> u32 {
        self.suspensions.get(&binding).copied().unwrap_or(0)
    }

    /// Sets how many suspensions `binding` has, unless it has ended.
    pub(crate) fn set_suspensions(&mut self, binding: Binding, count: u32) {
        let Some(slot) = self.slot(binding) else { return };
        let status = if count == 0 {
            self.suspensions.remove(&binding);
            Status::Active
        } else {
            self.suspensions.insert(binding, count);
            Status::Suspended
        };
        if self.entry(slot).status() != status {
            self.entries[slot as usize].set_status(status);
            if self.is_lent() {
                self.pending.note_changed(slot, 0);
            } else {
                self.update_suspended_flag(slot);
            }
        }
    }

    /// Tells the index, so that the turns of other handlers need not look up any status.
    pub(super) fn update_suspended_flag(&mut self, slot: Slot) {
        let is_suspended = self.entry(slot).status() == Status::Suspended;
        for nth in 0..self.handler_count(slot) {
            let listing = self.listing(slot, nth);
            let handler = self.index.as_mut().expect(INDEX_IS_LENT).get_mut(&listing);
            handler.expect("it is live").reference.flags.set(Flags::SUSPENDED, is_suspended);
        }
    }
}
