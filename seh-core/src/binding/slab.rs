//! Stores entries by slot, and links them into rings.
//!
//! Each is split in two. The front is all that it takes to find and call a target's only handler,
//! so that twice as many targets fit in the processor's cache.

use alloc::vec::Vec;
use core::mem;

use super::{Binding, Code, Entry, Flags, Plan, Slot};
use crate::chain::Site;
use crate::handler::Handler;
use crate::{EventInfo, World};

pub(super) struct Slab<W: World> {
    fronts: Vec<Front<W>>,
    backs: Vec<Back>,
    vacant: Vec<Slot>,
}

pub(super) struct Front<W: World> {
    address: Address<W::Target>,
    pub(super) kind: &'static EventInfo,
    code: Code<W>,
}

/// An `Option` of a target, with one more fact in its tag.
#[derive(Clone, Copy)]
enum Address<T> {
    All,
    At(T),
    /// The entry has no option but priority, runs while collecting, and is its whole ring.
    PlainAndAloneAt(T),
}

#[derive(Clone, Copy)]
struct Back {
    binding: Binding,
    site: Site,
    priority: i32,
    step: u16,
    flags: Flags,
    method: u8,
    prev: Slot,
    next: Slot,
}

impl<W: World> Front<W> {
    #[inline(always)]
    pub(super) fn target(&self) -> Option<W::Target> {
        match self.address {
            Address::All => None,
            Address::At(target) | Address::PlainAndAloneAt(target) => Some(target),
        }
    }

    /// Its closure, if that is plain and the whole of its ring.
    #[inline(always)]
    pub(super) fn lone_closure(&self) -> Option<&Handler<W>> {
        let Address::PlainAndAloneAt(_) = self.address else { return None };
        self.code.closure()
    }
}

/// Reading.
impl<W: World> Slab<W> {
    #[inline(always)]
    pub(super) fn fronts(&self) -> &[Front<W>] {
        &self.fronts
    }

    #[inline(always)]
    pub(super) fn front(&self, slot: Slot) -> &Front<W> {
        &self.fronts[slot as usize]
    }

    #[inline(always)]
    fn back(&self, slot: Slot) -> &Back {
        &self.backs[slot as usize]
    }

    #[inline(always)]
    pub(super) fn entry(&self, slot: Slot) -> Entry<W::Target> {
        let (front, Back { binding, site, priority, step, flags, method, .. }) =
            (self.front(slot), *self.back(slot));
        let plan = Plan { kind: front.kind, priority, step, flags, method };
        Entry { binding, target: front.target(), plan, site }
    }

    #[inline(always)]
    pub(super) fn code(&self, slot: Slot) -> &Code<W> {
        &self.front(slot).code
    }

    #[inline(always)]
    pub(super) fn next(&self, slot: Slot) -> Slot {
        self.back(slot).next
    }

    pub(super) fn prev(&self, slot: Slot) -> Slot {
        self.back(slot).prev
    }

    /// The slots that hold an entry.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        (0..).zip(&self.backs).filter(|(_, back)| back.flags != Flags::VACANT).map(|(slot, _)| slot)
    }

    pub(super) fn capacity(&self) -> usize {
        self.fronts.capacity()
    }
}

/// Changing.
impl<W: World> Slab<W> {
    pub(super) const fn new() -> Self {
        Self { fronts: Vec::new(), backs: Vec::new(), vacant: Vec::new() }
    }

    /// Adds an entry, as a ring of its own.
    pub(super) fn insert(&mut self, entry: Entry<W::Target>, code: Code<W>) -> Slot {
        let Entry { binding, target, site, plan: Plan { kind, priority, step, flags, method } } =
            entry;
        let front = Front { address: target.map_or(Address::All, Address::At), kind, code };
        let back = Back { binding, site, priority, step, flags, method, prev: 0, next: 0 };
        let slot = if let Some(slot) = self.vacant.pop() {
            (self.fronts[slot as usize], self.backs[slot as usize]) = (front, back);
            slot
        } else {
            self.fronts.push(front);
            self.backs.push(back);
            Slot::try_from(self.backs.len() - 1).expect("a hub holds under 2^32 handlers")
        };
        self.link(slot, slot);
        slot
    }

    /// Takes an entry out of its ring, and frees its slot.
    pub(super) fn remove(&mut self, slot: Slot) -> Code<W> {
        self.link(self.prev(slot), self.next(slot));
        self.vacant.push(slot);
        *self.flags_mut(slot) = Flags::VACANT;
        mem::replace(&mut self.fronts[slot as usize].code, Code::NONE)
    }

    /// Moves `slot`, a ring of its own, into the ring of `before`.
    pub(super) fn link_after(&mut self, before: Slot, slot: Slot) {
        self.link(slot, self.next(before));
        self.link(before, slot);
    }

    fn link(&mut self, slot: Slot, next: Slot) {
        let was_alone = mem::replace(&mut self.backs[slot as usize].next, next) == slot;
        self.backs[next as usize].prev = slot;
        if (was_alone || slot == next)
            && let Some(target) = self.front(slot).target()
        {
            let is_lone = slot == next && self.back(slot).flags.is_empty();
            self.fronts[slot as usize].address =
                if is_lone { Address::PlainAndAloneAt(target) } else { Address::At(target) };
        }
    }

    pub(super) fn flags_mut(&mut self, slot: Slot) -> &mut Flags {
        &mut self.backs[slot as usize].flags
    }

    /// Makes room for `more` entries. Doubling would leave a large slab half empty.
    pub(super) fn reserve_sparingly(&mut self, more: usize) {
        let (len, more) = (self.fronts.len(), more.saturating_sub(self.vacant.len()));
        if len + more > self.capacity() {
            let more = more.max(len / 8).max(4);
            self.fronts.reserve_exact(more);
            self.backs.reserve_exact(more);
        }
    }

    pub(super) fn clear(&mut self) {
        self.fronts.clear();
        self.backs.clear();
        self.vacant.clear();
    }
}

impl<W: World> Clone for Front<W> {
    fn clone(&self) -> Self {
        Self { code: self.code.clone(), ..*self }
    }
}

impl<W: World> Clone for Slab<W> {
    fn clone(&self) -> Self {
        Self { fronts: self.fronts.clone(), backs: self.backs.clone(), vacant: self.vacant.clone() }
    }
}
