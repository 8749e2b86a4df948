//! Finds entries by target, by target and event type, and by binding, each in constant time.
//!
//! A target's entries form one ring. Within it, those for one event type lie together, newest
//! first, as a *lane*. Everything lives in flat tables, so a fork copies it without a walk and a
//! target costs no allocation of its own.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::hash::{BuildHasher, Hash};
use core::iter::successors;

use hashbrown::HashTable;

use super::{Binding, Entry, Flags, Hasher, Slot};
use crate::{AnyEvent, EventInfo, Subject};

const ANY_EVENT: &EventInfo = <dyn AnyEvent>::__KIND;

#[derive(Clone)]
pub(crate) struct Index<T> {
    entries: Entries<T>,
    vacant: Vec<Slot>,
    /// The first entry of each target's ring, which always begins a lane.
    rings: HashTable<Slot>,
    /// The newest entry of each lane.
    lanes: HashTable<Slot>,
    /// Every entry, by its binding.
    ids: HashTable<Slot>,
    /// Counted so that hubs without such entries skip the look-ups.
    on_all: usize,
    for_any_event: usize,
}

#[derive(Clone)]
struct Entries<T>(Vec<Option<Entry<T>>>);

impl<T> core::ops::Index<Slot> for Entries<T> {
    type Output = Entry<T>;

    fn index(&self, slot: Slot) -> &Entry<T> {
        self.0[slot as usize].as_ref().expect("only live entries are linked")
    }
}

impl<T> core::ops::IndexMut<Slot> for Entries<T> {
    fn index_mut(&mut self, slot: Slot) -> &mut Entry<T> {
        self.0[slot as usize].as_mut().expect("only live entries are linked")
    }
}

fn hash(value: impl Hash) -> u64 {
    Hasher::default().hash_one(value)
}

fn lane_hash<T: Hash>(target: Option<T>, kind: &EventInfo) -> u64 {
    match target {
        Some(target) => hash((kind.id, target)),
        None => hash(kind.id),
    }
}

/// Makes room for one more item. Doubling would leave a large table half empty.
pub(super) fn grow<T>(items: &mut Vec<T>) {
    if items.len() == items.capacity() {
        items.reserve_exact(16.max(items.len() / 8));
    }
}

impl<T: Copy + Eq + Hash> Index<T> {
    pub(super) const fn new() -> Self {
        Self {
            entries: Entries(Vec::new()),
            vacant: Vec::new(),
            rings: HashTable::new(),
            lanes: HashTable::new(),
            ids: HashTable::new(),
            on_all: 0,
            for_any_event: 0,
        }
    }

    #[inline]
    pub(crate) fn get(&self, slot: Slot) -> Option<&Entry<T>> {
        self.entries.0.get(slot as usize)?.as_ref()
    }

    pub(crate) fn has_on_all(&self) -> bool {
        self.on_all > 0
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Entry<T>> {
        self.entries.0.iter().flatten()
    }

    /// The entries of `binding`, in no set order.
    pub(crate) fn of(&self, binding: Binding) -> impl Iterator<Item = (Slot, &Entry<T>)> {
        (self.ids.iter_hash(hash(binding)).map(|&slot| (slot, &self.entries[slot])))
            .filter(move |(_, entry)| entry.binding == binding)
    }

    /// The entries on `target`, in no set order.
    pub(super) fn on(&self, target: Option<T>) -> impl Iterator<Item = &Entry<T>> {
        let first = self.ring(target);
        successors(first, move |&slot| {
            Some(self.entries[slot].next).filter(|&next| Some(next) != first)
        })
        .map(|slot| &self.entries[slot])
    }

    /// Appends the entries on `target` that are bound for `event`, last turn first.
    #[inline]
    pub(crate) fn line_up(&self, target: Option<T>, event: &EventInfo, turns: &mut Vec<Slot>) {
        let first = turns.len();
        let mut in_order = self.push_lane(target, event, turns);
        let own = turns.len();
        if !event.parents().is_empty() {
            in_order &= self.push_ancestors(target, event, turns, own > first);
        }
        if self.for_any_event > 0 {
            in_order &= self.push_another_lane(target, ANY_EVENT, turns, turns.len() > first);
        }
        if !in_order {
            self.sort(&mut turns[first..]);
        }
    }

    /// Appends one lane, and says whether it is in the order of its turns.
    #[inline]
    fn push_lane(&self, target: Option<T>, kind: &EventInfo, turns: &mut Vec<Slot>) -> bool {
        let Some(mut slot) = self.lane(target, kind) else { return true };
        let mut in_order = true;
        loop {
            let entry = &self.entries[slot];
            turns.push(slot);
            in_order &= !entry.is_ranked();
            if entry.has(Flags::LANE_END) {
                return in_order;
            }
            slot = entry.next;
        }
    }

    #[inline]
    fn push_another_lane(
        &self,
        target: Option<T>,
        kind: &EventInfo,
        turns: &mut Vec<Slot>,
        follows_others: bool,
    ) -> bool {
        let before = turns.len();
        self.push_lane(target, kind, turns) && (!follows_others || turns.len() == before)
    }

    fn push_ancestors(
        &self,
        target: Option<T>,
        event: &EventInfo,
        turns: &mut Vec<Slot>,
        follows_others: bool,
    ) -> bool {
        let (first, mut in_order) = (turns.len(), true);
        for parent in event.parents() {
            in_order &= self.push_another_lane(
                target,
                parent,
                turns,
                follows_others || turns.len() > first,
            );
            if !parent.parents().is_empty() {
                in_order &= self.push_ancestors(
                    target,
                    parent,
                    turns,
                    follows_others || turns.len() > first,
                );
            }
        }
        in_order
    }

    fn sort(&self, turns: &mut [Slot]) {
        turns.sort_unstable_by_key(|&slot| Reverse(self.entries[slot].turn()));
    }

    fn ring(&self, target: Option<T>) -> Option<Slot> {
        self.rings.find(hash(target), |&slot| self.entries[slot].target == target).copied()
    }

    #[inline]
    fn lane(&self, target: Option<T>, kind: &EventInfo) -> Option<Slot> {
        let is_lane = |&slot: &Slot| {
            let entry = &self.entries[slot];
            entry.target == target && entry.plan.kind == kind
        };
        self.lanes.find(lane_hash(target, kind), is_lane).copied()
    }

    /// Adds an entry, which must be newer than all others, and sets its links.
    pub(super) fn insert(&mut self, mut entry: Entry<T>) -> Slot {
        let (target, kind) = (entry.target, entry.plan.kind);
        let (ring, lane) = (self.ring(target), self.lane(target, kind));
        let slot = self.vacant.pop().unwrap_or_else(|| {
            grow(&mut self.entries.0);
            self.entries.0.push(None);
            Slot::try_from(self.entries.0.len() - 1).expect("a hub holds under 2^32 handlers")
        });
        self.on_all += usize::from(target.is_none());
        self.for_any_event += usize::from(kind == ANY_EVENT);

        // It goes in front of its lane, or starts a new one at the end of the ring.
        entry.plan.flags.set(Flags::LANE_END, lane.is_none());
        entry.next = lane.or(ring).unwrap_or(slot);
        entry.prev = if ring.is_some() { self.entries[entry.next].prev } else { slot };
        self.entries.0[slot as usize] = Some(entry);
        self.entries[entry.prev].next = slot;
        self.entries[entry.next].prev = slot;

        let entries = &self.entries;
        self.ids.insert_unique(hash(entry.binding), slot, |&s| hash(entries[s].binding));
        if ring.is_none() {
            self.rings.insert_unique(hash(target), slot, |&s| hash(entries[s].target));
        }
        if let Some(newest) = lane {
            repoint(&mut self.lanes, lane_hash(target, kind), newest, Some(slot));
            repoint(&mut self.rings, hash(target), newest, Some(slot));
        } else {
            let rehash = |&s: &Slot| lane_hash(entries[s].target, entries[s].plan.kind);
            self.lanes.insert_unique(lane_hash(target, kind), slot, rehash);
        }
        slot
    }

    /// Removes one of `binding`'s entries, if it has any left.
    pub(super) fn remove_one(&mut self, binding: Binding) -> Option<(Slot, Entry<T>)> {
        let found =
            self.ids.find_entry(hash(binding), |&slot| self.entries[slot].binding == binding);
        let (slot, _) = found.ok()?.remove();
        let entry = self.entries[slot];
        let Entry { target, prev, next, plan, .. } = entry;
        self.on_all -= usize::from(target.is_none());
        self.for_any_event -= usize::from(plan.kind == ANY_EVENT);

        let ends_lane = entry.has(Flags::LANE_END);
        if self.entries[prev].has(Flags::LANE_END) {
            // It begins its lane, and so perhaps its ring.
            repoint(
                &mut self.lanes,
                lane_hash(target, plan.kind),
                slot,
                (!ends_lane).then_some(next),
            );
            repoint(&mut self.rings, hash(target), slot, (next != slot).then_some(next));
        } else {
            self.entries[prev].plan.flags.set(Flags::LANE_END, ends_lane);
        }
        self.entries[prev].next = next;
        self.entries[next].prev = prev;
        self.entries.0[slot as usize] = None;
        self.vacant.push(slot);
        Some((slot, entry))
    }
}

/// Makes the table's pointer to `from`, if it has one, point to `to`, or removes it.
fn repoint(table: &mut HashTable<Slot>, hash: u64, from: Slot, to: Option<Slot>) {
    match (table.find_entry(hash, |&slot| slot == from), to) {
        (Ok(mut pointer), Some(to)) => *pointer.get_mut() = to,
        (Ok(pointer), None) => drop(pointer.remove()),
        (Err(_), _) => {}
    }
}
