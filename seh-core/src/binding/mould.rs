//! Keeps once what the entries bound by one line of code have in common. Entries are most of a
//! large hub's memory, and a program has only so many lines.

use alloc::vec::Vec;
use core::ptr;

use hashbrown::HashTable;

use super::{Plan, Slot, hash};
use crate::chain::Site;

/// The first slots each have a mould of their own: a small hub gains nothing by a search.
const UNSHARED: Slot = 256;

/// Its plan's priority means nothing.
pub(super) type Mould = (Site, Plan);

#[derive(Clone, Default)]
pub(super) struct Moulds {
    all: Vec<Mould>,
    /// The numbers of those that are shared.
    shared: HashTable<u32>,
}

impl Moulds {
    #[inline(always)]
    pub(super) fn get(&self, number: u32) -> Mould {
        self.all[number as usize]
    }

    /// The number of `mould`, for the entry in `slot`. All lower slots must have had an entry.
    #[inline]
    pub(super) fn number(&mut self, slot: Slot, mould: Mould) -> u32 {
        if slot >= UNSHARED {
            return self.share(mould);
        }
        match self.all.get_mut(slot as usize) {
            Some(own) => *own = mould,
            None => self.all.push(mould),
        }
        slot
    }

    fn share(&mut self, mould: Mould) -> u32 {
        let Self { all, shared } = self;
        let key = |(site, plan): Mould| {
            (ptr::from_ref(site), plan.kind.id, plan.step, plan.flags.bits(), plan.method)
        };
        let entry = shared.entry(
            hash(key(mould)),
            |&number| key(all[number as usize]) == key(mould),
            |&number| hash(key(all[number as usize])),
        );
        let add = || {
            all.push(mould);
            all.len() as u32 - 1
        };
        *entry.or_insert_with(add).get()
    }
}
