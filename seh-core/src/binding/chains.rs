//! A hash table of slots, with separate chaining.
//!
//! It holds only the lanes, which dispatch looks up for each target and each of an event's
//! ancestors. Following a chain takes fewer instructions than probing a `HashTable`, and one
//! cache miss fewer.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use super::Slot;

/// Ends a chain. It is past the end of any table of entries.
const END: Slot = Slot::MAX;

#[derive(Clone, Default)]
pub(super) struct Chains {
    /// The first slot of each chain. There are a power of two, and at least half are empty.
    heads: Vec<Slot>,
    /// What follows each slot in its chain.
    links: Vec<Slot>,
    len: usize,
}

impl Chains {
    /// The slot in the chain for `hash` whose item `is_it`.
    #[inline(always)]
    pub(super) fn find<'a, T>(
        &self,
        hash: u64,
        items: &'a [T],
        is_it: impl Fn(&T) -> bool,
    ) -> Option<(Slot, &'a T)> {
        let mut slot = *self.heads.get(self.chain(hash))?;
        loop {
            let item = items.get(slot as usize)?;
            if is_it(item) {
                return Some((slot, item));
            }
            slot = self.links[slot as usize];
        }
    }

    pub(super) fn insert(&mut self, slot: Slot, hash_of: impl Fn(Slot) -> u64) {
        self.len += 1;
        if self.len > self.heads.len() / 2 {
            let heads = vec![END; 32.max(self.heads.len() * 2)];
            for mut moved in mem::replace(&mut self.heads, heads) {
                while moved != END {
                    let next = self.links[moved as usize];
                    self.push(hash_of(moved), moved);
                    moved = next;
                }
            }
        }
        self.push(hash_of(slot), slot);
    }

    pub(super) fn remove(&mut self, hash: u64, slot: Slot) {
        let (chain, after) = (self.chain(hash), self.links[slot as usize]);
        let mut link = &mut self.heads[chain];
        while *link != slot {
            let before = *link as usize;
            link = &mut self.links[before];
        }
        *link = after;
        self.len -= 1;
    }

    pub(super) fn clear(&mut self) {
        self.heads.fill(END);
        self.len = 0;
    }

    fn push(&mut self, hash: u64, slot: Slot) {
        let (chain, slot_index) = (self.chain(hash), slot as usize);
        if slot_index >= self.links.len() {
            self.links.resize(slot_index + 1, END);
        }
        self.links[slot_index] = mem::replace(&mut self.heads[chain], slot);
    }

    #[inline(always)]
    fn chain(&self, hash: u64) -> usize {
        hash as usize & self.heads.len().wrapping_sub(1)
    }
}
