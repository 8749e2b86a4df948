//! Stores entries by slot, and links them into rings.

use alloc::vec::Vec;
use core::mem;

use super::mould::Moulds;
use super::{Binding, Code, Entry, Plan, Slot};
use crate::World;

pub(super) struct Slab<W: World> {
    rows: Vec<Row<W>>,
    vacant: Vec<Slot>,
    moulds: Moulds,
}

struct Row<W: World> {
    /// `None` while the slot waits to be reused.
    binding: Option<Binding>,
    target: Option<W::Target>,
    code: Code<W>,
    priority: i32,
    mould: u32,
    prev: Slot,
    next: Slot,
}

/// Reading.
impl<W: World> Slab<W> {
    #[inline(always)]
    fn row(&self, slot: Slot) -> &Row<W> {
        &self.rows[slot as usize]
    }

    #[inline(always)]
    pub(super) fn entry(&self, slot: Slot) -> Entry<W::Target> {
        let Row { binding, target, priority, mould, .. } = *self.row(slot);
        let (site, plan) = self.moulds.get(mould);
        let binding = binding.expect("the slot holds an entry");
        Entry { binding, target, plan: Plan { priority, ..plan }, site }
    }

    #[inline(always)]
    pub(super) fn holds(&self, slot: Slot, binding: Binding) -> bool {
        self.row(slot).binding == Some(binding)
    }

    #[inline(always)]
    pub(super) fn target(&self, slot: Slot) -> Option<W::Target> {
        self.row(slot).target
    }

    #[inline(always)]
    pub(super) fn code(&self, slot: Slot) -> &Code<W> {
        &self.row(slot).code
    }

    /// Does not panic, to keep its caller small.
    #[inline(always)]
    pub(super) fn priority(&self, slot: Slot) -> Option<i32> {
        self.rows.get(slot as usize).map(|row| row.priority)
    }

    #[inline(always)]
    pub(super) fn next(&self, slot: Slot) -> Slot {
        self.row(slot).next
    }

    pub(super) fn prev(&self, slot: Slot) -> Slot {
        self.row(slot).prev
    }

    /// The slots that hold an entry.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        (0..).zip(&self.rows).filter(|(_, row)| row.binding.is_some()).map(|(slot, _)| slot)
    }

    pub(super) fn capacity(&self) -> usize {
        self.rows.capacity()
    }
}

/// Changing.
impl<W: World> Slab<W> {
    pub(super) fn new() -> Self {
        Self { rows: Vec::new(), vacant: Vec::new(), moulds: Moulds::default() }
    }

    /// Adds an entry, as a ring of its own.
    pub(super) fn insert(&mut self, entry: Entry<W::Target>, code: Code<W>) -> Slot {
        let Entry { binding, target, plan, site } = entry;
        let slot = self.vacant.pop().unwrap_or_else(|| {
            let unused = Slot::try_from(self.rows.len()).ok().filter(|&slot| slot < Slot::MAX);
            unused.expect("a hub holds under 2^32 handlers")
        });
        let (priority, mould) = (plan.priority, self.moulds.number(slot, (site, plan)));
        let row =
            Row { binding: Some(binding), target, code, priority, mould, prev: slot, next: slot };
        match self.rows.get_mut(slot as usize) {
            Some(vacant) => *vacant = row,
            None => self.rows.push(row),
        }
        slot
    }

    /// Takes an entry out of its ring, and frees its slot.
    pub(super) fn remove(&mut self, slot: Slot) -> Code<W> {
        self.link(self.prev(slot), self.next(slot));
        self.vacant.push(slot);
        self.rows[slot as usize].binding = None;
        self.take_code(slot)
    }

    pub(super) fn take_code(&mut self, slot: Slot) -> Code<W> {
        mem::replace(&mut self.rows[slot as usize].code, Code::NONE)
    }

    /// Moves `slot`, a ring of its own, into the ring of `before`.
    pub(super) fn link_after(&mut self, before: Slot, slot: Slot) {
        self.link(slot, self.next(before));
        self.link(before, slot);
    }

    fn link(&mut self, slot: Slot, next: Slot) {
        self.rows[slot as usize].next = next;
        self.rows[next as usize].prev = slot;
    }

    /// Makes room for `more` entries. Doubling would leave a large slab half empty.
    pub(super) fn reserve_sparingly(&mut self, more: usize) {
        let (len, more) = (self.rows.len(), more.saturating_sub(self.vacant.len()));
        if len + more > self.capacity() {
            self.rows.reserve_exact(more.max(len / 8).max(4));
        }
    }

    pub(super) fn clear(&mut self) {
        self.rows.clear();
        self.vacant.clear();
    }
}

impl<W: World> Clone for Row<W> {
    fn clone(&self) -> Self {
        Self { code: self.code.clone(), ..*self }
    }
}

impl<W: World> Clone for Slab<W> {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), vacant: self.vacant.clone(), moulds: self.moulds.clone() }
    }
}
