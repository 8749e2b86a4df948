//! The changes that wait for a dispatch to give the index back.

use alloc::vec::Vec;
use core::hash::Hash;

use super::Index;
use crate::Binding;
use crate::hash::{HashMap, ROOM_KEPT, clear};
use crate::registry::{Handler, Slot};

pub(crate) struct PendingChanges<T, C> {
    /// The live handlers that were bound, or moved, while the main index was lent.
    pub(crate) index: Index<T, C>,
    /// The entries of those handlers. Some may have ended since.
    pub(crate) added: Vec<Slot>,
    /// The entries whose status has changed. An entry may be here more than once.
    pub(crate) changed: Vec<Slot>,
    /// The latest entry of each binding that has moved.
    pub(crate) moved: HashMap<Binding, Slot>,
    /// The memory that these changes hold on to. It is zero only if there are none.
    pub(crate) bytes: usize,
}

impl<T: Copy + Eq + Hash, C: Clone> PendingChanges<T, C> {
    pub(crate) fn new() -> Self {
        let (added, changed) = (Vec::new(), Vec::new());
        Self { index: Index::new(), added, changed, moved: HashMap::default(), bytes: 0 }
    }

    /// `bytes` is what the binding takes in the registry, apart from its handlers.
    pub(crate) fn note_added(&mut self, slot: Slot, bytes: usize, handlers: usize) {
        self.added.push(slot);
        self.bytes += size_of::<Slot>() + bytes + handlers * size_of::<Handler<C>>();
    }

    /// `bytes` will be freed when the change is applied.
    pub(crate) fn note_changed(&mut self, slot: Slot, bytes: usize) {
        self.changed.push(slot);
        self.bytes += size_of::<Slot>() + bytes;
    }

    /// Readies this for the next dispatch, once every change has been applied.
    pub(crate) fn clear(&mut self) {
        self.added.shrink_to(ROOM_KEPT);
        self.changed.shrink_to(ROOM_KEPT);
        clear(&mut self.moved);
        self.bytes = 0;
    }

    #[cfg(debug_assertions)]
    pub(crate) fn is_empty(&self) -> bool {
        let no_slots = self.added.is_empty() && self.changed.is_empty() && self.moved.is_empty();
        no_slots && self.index.all_lists().next().is_none()
    }
}
