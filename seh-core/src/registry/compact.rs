//! Gives memory back once most of a hub's bindings have ended.

use core::mem;

use super::bind::{Identity, insert};
use super::{BindingEntry, Registry};
use crate::World;
use crate::hash::is_sparse;

impl<W: World, C: Clone, L: Clone + From<C>> Registry<W, C, L> {
    /// Slots change, so the caller must hold none. Three bindings end for each that is moved, so
    /// the cost of ending one stays constant on average.
    #[inline]
    pub(crate) fn compact_if_sparse(&mut self) {
        if is_sparse(self.entries.len(), self.entries.capacity()) && !self.is_lent() {
            self.compact();
        }
    }

    /// Moves every binding into a new registry of the right size.
    #[cold]
    fn compact(&mut self) {
        let mut old = mem::replace(self, Self::new());
        self.next_id = old.next_id;
        self.by_option.take_setup_names(&mut old.by_option);
        for slot in old.all() {
            let entry @ BindingEntry { id, target, site, .. } = *old.entry(slot);
            let identity = Identity { id, target, site };
            match entry.data() {
                Some(key) => {
                    let key = insert(&mut self.data, old.data.remove(key as usize));
                    self.add_stored(identity, key)
                }
                None => self.add(identity, old.copy_of(slot, None, None).expect("it is inline")),
            };
            self.set_suspensions(id, old.suspensions(id));
        }
    }
}
