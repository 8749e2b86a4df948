//! Finds the entries on a target.

use core::hash::Hash;
use core::iter::successors;

use hashbrown::HashTable;
use slab::Slab;

use super::{BindingEntry, Slot};
use crate::hash::hash;

/// Ends a chain of entries.
pub(super) const NO_SLOT: Slot = Slot::MAX;

/// The newest entry of each target, which links to the others. That takes 15 bytes a target, where
/// a map of `SmallVec`s would take 43, and it removes one of many in constant time.
#[derive(Clone, Default)]
pub(super) struct ByTarget(HashTable<Slot>);

impl ByTarget {
    /// The entries on `target`, newest first.
    pub(super) fn slots<T: Copy + Eq + Hash>(
        &self,
        entries: &Slab<BindingEntry<T>>,
        target: Option<T>,
    ) -> impl Iterator<Item = Slot> {
        let first = self.0.find(hash(target), |&slot| entries[slot as usize].target == target);
        let next = |&slot: &Slot| Some(entries[slot as usize].next).filter(|&next| next != NO_SLOT);
        successors(first.copied(), next)
    }

    pub(super) fn link<T: Copy + Eq + Hash>(
        &mut self,
        entries: &mut Slab<BindingEntry<T>>,
        slot: Slot,
    ) {
        let BindingEntry { target, previous, next, .. } = entries[slot as usize];
        debug_assert!(previous == NO_SLOT && next == NO_SLOT, "it is not linked yet");
        let target_of = |&slot: &Slot| entries[slot as usize].target;
        let entry =
            self.0.entry(hash(target), |it| target_of(it) == target, |it| hash(target_of(it)));
        let first = core::mem::replace(entry.or_insert(slot).into_mut(), slot);
        if first != slot {
            entries[slot as usize].next = first;
            entries[first as usize].previous = slot;
        }
    }

    pub(super) fn unlink<T: Copy + Eq + Hash>(
        &mut self,
        entries: &mut Slab<BindingEntry<T>>,
        slot: Slot,
    ) {
        let BindingEntry { target, previous, next, .. } = entries[slot as usize];
        if next != NO_SLOT {
            debug_assert_eq!(entries[next as usize].previous, slot);
            entries[next as usize].previous = previous;
        }
        if previous != NO_SLOT {
            debug_assert_eq!(entries[previous as usize].next, slot);
            entries[previous as usize].next = next;
            return;
        }
        let mut first = (self.0.find_entry(hash(target), |&first| first == slot))
            .expect("an entry with none before it is its target's first");
        if next == NO_SLOT {
            first.remove();
        } else {
            *first.get_mut() = next;
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;
    use core::panic::Location;

    use super::*;
    use crate::Binding;
    use crate::registry::Body;
    use crate::registry::Status;

    #[test]
    fn it_agrees_with_a_list_of_pairs() {
        for seed in 0..100 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (mut by_target, mut entries) = (ByTarget::default(), Slab::new());
            let mut model: Vec<(Slot, Option<u8>)> = Vec::new();
            for _ in 0..200 {
                if model.is_empty() || rng.u8(..9) < 5 {
                    let target = rng.u8(..6).checked_sub(1);
                    let slot = entries.insert(BindingEntry {
                        id: Binding::FIRST,
                        target,
                        site: Location::caller(),
                        body: Body::Stored { status: Status::Active, data: 0 },
                        previous: NO_SLOT,
                        next: NO_SLOT,
                    }) as Slot;
                    by_target.link(&mut entries, slot);
                    model.insert(0, (slot, target));
                } else {
                    let (slot, _) = model.remove(rng.usize(..model.len()));
                    by_target.unlink(&mut entries, slot);
                    entries.remove(slot as usize);
                }
                for target in (0..6_u8).map(|target| target.checked_sub(1)) {
                    let expected = model.iter().filter(|it| it.1 == target).map(|it| it.0);
                    assert!(by_target.slots(&entries, target).eq(expected), "seed {seed}");
                }
            }
        }
    }
}
