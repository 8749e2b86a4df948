//! Ends a binding, at any time, and settles what a dispatch has changed.
//!
//! The user's values are always dropped last, so that a destructor that panics finds the registry
//! whole.

use super::bind::join;
use super::entry::Body;
use super::{
    BindingEntry, HandlerRef, HandlerSpec, INDEX_IS_LENT, Registry, Slot, Status, id_hash,
};
use crate::{Binding, World};

impl<W: World, C: Clone, L: Clone> Registry<W, C, L> {
    pub(crate) fn disconnect(&mut self, binding: Option<Binding>) {
        if let Some(slot) = binding.and_then(|binding| self.slot(binding)) {
            self.end(slot, Status::Disconnected);
        }
    }

    /// Ends all that is bound on or owned by `target`.
    pub(crate) fn remove(&mut self, target: W::Target) {
        for slot in self.tied_to(target) {
            self.end(slot, Status::Removed);
        }
    }

    pub(crate) fn end(&mut self, slot: Slot, status: Status) {
        let entry = *self.entry(slot);
        if entry.status() == Status::Suspended {
            self.suspensions.remove(&entry.id);
        }
        self.unlist(slot, status);
        if self.index.is_some() {
            return self.release(slot);
        }
        self.pending.ended.push(slot);
        if let Some(key) = entry.data() {
            self.data_mut(key).code = None;
        }
    }

    /// FrameFlags a entry as ended, so that nothing finds it but the index.
    pub(super) fn unlist(&mut self, slot: Slot, status: Status) {
        let entry = *self.entry(slot);
        debug_assert!(status.has_ended() && !entry.status().has_ended());
        self.set_status(slot, status);
        if let Ok(entry) = self.by_id.find_entry(id_hash(entry.id), |&other| other == slot) {
            entry.remove();
        }
        self.by_target.unlink(&mut self.entries, slot);
        if let Some(key) = entry.data()
            && let Some(options) = self.data[key as usize].options.get()
        {
            self.by_option.remove((entry.id, slot), entry.target, options);
        }
    }

    pub(super) fn set_status(&mut self, slot: Slot, status: Status) {
        let entry = &mut self.entries[slot as usize];
        self.inactive -= u32::from(entry.status() != Status::Active);
        self.inactive += u32::from(status != Status::Active);
        entry.set_status(status);
    }

    /// Takes an ended entry's handlers out of the index, and frees it.
    pub(super) fn release(&mut self, slot: Slot) {
        let Self { index, entries, data, .. } = self;
        let index = index.as_deref_mut().expect(INDEX_IS_LENT);
        let BindingEntry { id, target, body, .. } = entries.remove(slot as usize);
        let mut take_out = |spec: HandlerSpec, method| {
            let (target, turn) =
                (spec.flags.listed_on(target), HandlerRef::new(slot, 0, method, spec));
            let table = index.table_mut(spec.event);
            table.remove(target, &turn, turn.key(id))
        };
        self.inactive -= 1;
        match body {
            Body::Inline { priority, event, .. } => {
                drop(take_out(HandlerSpec::inline(event, priority), 0))
            }
            Body::Stored { data: key, status } => {
                let stored = &data[key as usize];
                for method in 0..stored.specs.as_slice().len() {
                    take_out(stored.full_spec(method as u8, target), method as u8);
                }
                // The entry that took over from a moved one has its data.
                if status != Status::Moved {
                    data.remove(key as usize);
                }
            }
        }
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.pending.fresh.is_empty() & self.pending.ended.is_empty()
    }

    /// Applies the changes that were made while the index was lent. If a destructor panics, a
    /// second call finishes the job.
    pub(crate) fn settle(&mut self) {
        self.pending.forget_places();
        if !self.pending.ended.is_empty() {
            let is_live = |slot: Slot| !self.entries[slot as usize].status().has_ended();
            self.pending.fresh.retain(|fresh| is_live(fresh.handler.turn.slot));
            // Moved entries go first, as they need the data that a later entry may free.
            let has_moved = |&slot: &Slot| self.entries[slot as usize].status() == Status::Moved;
            self.pending.ended.sort_unstable_by_key(has_moved);
            while let Some(slot) = self.pending.ended.pop() {
                self.release(slot);
            }
        }
        let index = self.index.as_deref_mut().expect(INDEX_IS_LENT);
        self.pending.fresh.drain(..).for_each(|fresh| join(index, &self.entries, fresh));
        self.pending.shrink();
    }
}
