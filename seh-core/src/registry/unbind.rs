//! Ends a binding, at any time.
//!
//! The user's values are always dropped last, so that a destructor that panics finds the registry
//! whole.

use super::{BindingEntry, Body, Handler, INDEX_IS_LENT, Registry, Slot, Status};
use crate::World;
use crate::hash::hash;

impl<W: World, C: Clone, L: Clone> Registry<W, C, L> {
    /// Ends the binding in `slot`. While the index is lent, its entry stays for the events in flight.
    pub(crate) fn end(&mut self, slot: Slot, status: Status) {
        let entry = *self.entry(slot);
        if entry.status() == Status::Suspended {
            self.suspensions.remove(&entry.id);
        }
        let _closure = self.retire(slot, status);
        if self.index.is_some() {
            self.release(slot);
        } else if let Some(key) = entry.data() {
            self.data_mut(key).code = None;
        }
    }

    /// Marks an entry as ended, so that only the index still leads to it. Returns any inline
    /// closure that was waiting to join the index, for the caller to drop.
    pub(super) fn retire(&mut self, slot: Slot, status: Status) -> Option<Handler<C>> {
        let entry = *self.entry(slot);
        debug_assert!(status.has_ended() && !entry.status().has_ended());
        self.entries[slot as usize].set_status(status);
        if let Ok(found) = self.by_id.find_entry(hash(entry.id), |&other| other == slot) {
            found.remove();
        }
        self.by_target.unlink(&mut self.entries, slot);
        if let Some(key) = entry.data()
            && let Some(options) = self.data[key as usize].options.get()
        {
            self.by_option.remove((entry.id, slot), entry.target, options);
        }
        if self.index.is_some() {
            return None;
        }
        let data = self.data_of(slot).filter(|_| status != Status::Moved);
        let bytes = data.map_or(0, |data| data.bytes());
        self.pending.note_changed(slot, size_of::<BindingEntry<W::Target>>() + bytes);
        let mut removed = None;
        if self.added().is_some() {
            for nth in 0..self.handler_count(slot) {
                removed = self.pending.index.remove(&self.listing(slot, nth));
            }
        }
        removed
    }

    /// Takes a retired entry's handlers out of the index, and frees the entry.
    pub(super) fn release(&mut self, slot: Slot) {
        let mut _closure = None;
        for nth in 0..self.handler_count(slot) {
            let listing = self.listing(slot, nth);
            _closure = self.index.as_mut().expect(INDEX_IS_LENT).remove(&listing);
        }
        // The entry that took over from a moved one now owns the data.
        if let Body::Stored { data, status } = self.entries.remove(slot as usize).body
            && status != Status::Moved
        {
            self.data.remove(data as usize);
        }
    }
}
