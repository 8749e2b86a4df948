//! What must hold of a registry between dispatches.

use super::{Action, Flags, Registry, Status};
use crate::World;

impl<W: World, C: Clone, L: Clone> Registry<W, C, L> {
    pub(crate) fn assert_invariants(&self) {
        assert!(self.is_settled() && self.pending.is_empty(), "no change waits");
        assert_eq!(self.by_id.len(), self.entries.len(), "every entry is live");

        let (mut handlers, mut stored, mut suspended, mut options) = (0, 0, 0, 0);
        for (slot, entry) in self.entries.iter().map(|(slot, entry)| (slot as u32, entry)) {
            assert!(entry.id < self.next_id && self.slot(entry.id) == Some(slot), "by id");
            assert!(self.by_target.slots(&self.entries, entry.target).any(|it| it == slot));
            let is_suspended = entry.status() == Status::Suspended;
            assert_eq!(is_suspended, self.suspensions(entry.id) > 0);
            suspended += usize::from(is_suspended);

            if let Some(data) = self.data_of(slot) {
                assert!(data.code.is_some(), "no call has the code");
                assert_eq!(data.holder, data.options.holder(entry.target));
                stored += 1;
            }
            if let Some(own) = self.options(slot) {
                options += self.by_option.assert_lists((entry.id, slot), entry.target, own);
            }
            for nth in 0..self.handler_count(slot) {
                let listing = self.listing(slot, nth);
                let listed = self.index().get(&listing).expect("the index lists each handler");
                let mut flags = listing.handler.flags;
                flags.set(Flags::SUSPENDED, is_suspended);
                assert_eq!(listed.reference.flags, flags);
                assert_eq!(matches!(listed.action, Action::Inline(_)), entry.data().is_none());
                handlers += 1;
            }
        }

        let lists = self.index().all_lists().inspect(|list| {
            assert!(list.iter().is_sorted_by_key(|it| self.turn_key(&it.reference)));
        });
        assert_eq!(lists.map(|list| list.iter().count()).sum::<usize>(), handlers);
        assert_eq!(self.data.len(), stored, "no data is left over");
        assert_eq!(self.suspensions.len(), suspended, "no suspension is left over");
        assert_eq!(self.by_option.len(), options, "no key, owner or name is left over");
    }
}
