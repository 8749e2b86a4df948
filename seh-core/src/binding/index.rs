//! Finds entries by target and event type, by target, and by binding.
//!
//! The entries that one target has for one event type form a *lane*: a ring, in the order of
//! their turns. Everything lives in flat tables, so a fork copies it without a walk and a target
//! costs no allocation of its own.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};
use core::iter::successors;
use core::mem;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::chains::Chains;
use super::{Binding, Code, Entry, Flags, HashMap, Slot, Turn};
use crate::dispatch::Roster;
use crate::handler::Handler;
use crate::{AnyEvent, EventInfo, Subject, World};

const ANY_EVENT: &EventInfo = <dyn AnyEvent>::__KIND;

/// How far back a new entry looks for its place. Past that, its lane is sorted at each visit, so
/// that binding takes constant time.
const MAX_SEARCH: usize = 32;

/// The most changes for which one dispatch leaves room to the next.
pub(super) const MAX_KEPT: usize = 64;

/// The fewest closures that are worth a [`Roster`].
pub(crate) const MIN_ROSTER: usize = 8;

pub(crate) struct Index<W: World> {
    entries: Entries<W>,
    vacant: Vec<Slot>,
    /// The first entry of each lane, by target and kind.
    lanes: Chains,
    /// The same, by target alone.
    targets: HashTable<Slot>,
    /// Every entry, by its binding.
    ids: HashTable<Slot>,
    /// By the first entry of their lane, until it changes.
    rosters: HashMap<Slot, Arc<dyn Roster<W>>>,
    /// Counted so that hubs without such entries skip the look-ups.
    on_all: usize,
    for_any_event: usize,
}

/// The lanes of one target that hear an event.
pub(crate) enum Lanes<'a, W: World> {
    None,
    /// The first entry of the only one.
    One(Slot, &'a Entry<W>),
    Several,
}

struct Entries<W: World>(Vec<Entry<W>>);

impl<W: World> core::ops::Index<Slot> for Entries<W> {
    type Output = Entry<W>;

    #[inline]
    fn index(&self, slot: Slot) -> &Entry<W> {
        &self.0[slot as usize]
    }
}

impl<W: World> core::ops::IndexMut<Slot> for Entries<W> {
    fn index_mut(&mut self, slot: Slot) -> &mut Entry<W> {
        &mut self.0[slot as usize]
    }
}

impl<W: World> Entries<W> {
    fn lane_hash(&self, slot: Slot) -> u64 {
        lane_hash(self[slot].target, self[slot].plan.kind)
    }
}

#[inline]
fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// Keeps ids that were given out together in one cache line of their table.
fn id_hash(binding: Binding) -> u64 {
    let id = binding.0.get();
    (hash(id >> 3) << 3 | id & 7) ^ id << 57
}

#[inline]
fn lane_hash<T: Hash>(target: Option<T>, kind: &EventInfo) -> u64 {
    match target {
        Some(target) => hash((kind.id, target)),
        None => hash(kind.id),
    }
}

/// Looking up.
impl<W: World> Index<W> {
    #[inline]
    pub(crate) fn entry(&self, slot: Slot) -> &Entry<W> {
        &self.entries[slot]
    }

    /// The entry in `slot`, unless it has been removed.
    pub(super) fn get(&self, slot: Slot) -> Option<&Entry<W>> {
        Some(&self.entries[slot]).filter(|entry| !entry.has(Flags::VACANT))
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    #[inline]
    pub(crate) fn has_on_all(&self) -> bool {
        self.on_all > 0
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Entry<W>> {
        self.entries.0.iter().filter(|entry| !entry.has(Flags::VACANT))
    }

    /// The entries of `binding`, in no set order.
    pub(super) fn of(&self, binding: Binding) -> impl Iterator<Item = &Entry<W>> {
        (self.ids.iter_hash(id_hash(binding)).map(|&slot| &self.entries[slot]))
            .filter(move |entry| entry.binding == binding)
    }

    /// The entries on `target`, in no set order.
    pub(super) fn on(&self, target: Option<W::Target>) -> impl Iterator<Item = &Entry<W>> {
        (self.targets.iter_hash(hash(target)))
            .filter(move |&&first| self.entries[first].target == target)
            .flat_map(|&first| self.lane_from(first))
            .map(|slot| &self.entries[slot])
    }

    /// Whether [`lanes`](Self::lanes) can answer for `event`.
    #[inline]
    pub(crate) fn is_simple_for(&self, event: &EventInfo) -> bool {
        self.for_any_event == 0 && !event.has_several_parents
    }

    /// Finds the lanes of `target` for `event` and its line of parents.
    #[inline(always)]
    pub(crate) fn lanes(&self, target: W::Target, event: &EventInfo) -> Lanes<'_, W> {
        let (mut found, mut kind) = (self.lane(Some(target), event), event);
        while let Some(parent) = kind.first_parent {
            kind = parent;
            if let Some(lane) = self.lane(Some(target), kind)
                && found.replace(lane).is_some()
            {
                return Lanes::Several;
            }
        }
        found.map_or(Lanes::None, |(slot, first)| Lanes::One(slot, first))
    }

    /// Visits the entries on `target` that hear `event`, in no set order.
    pub(crate) fn for_each_hearer(
        &self,
        target: Option<W::Target>,
        event: &EventInfo,
        mut each: impl FnMut(Slot, Turn),
    ) {
        let mut look_up = |kind: &EventInfo| {
            if let Some((first, _)) = self.lane(target, kind) {
                self.lane_from(first).for_each(|slot| each(slot, self.entries[slot].turn()));
            }
        };
        if !self.is_empty() {
            look_up(ANY_EVENT);
            event.for_each_ancestor(&mut look_up);
        }
    }

    /// The entry after `slot`, in the lane that begins at `first`.
    #[inline(always)]
    pub(crate) fn next(&self, slot: Slot, first: Slot) -> Option<Slot> {
        Some(self.entries[slot].next).filter(|&next| next != first)
    }

    /// The plain closures that begin the lane at `first`, if they have been listed.
    #[inline]
    pub(crate) fn roster(&self, first: Slot) -> Option<&dyn Roster<W>> {
        self.rosters.get(&first).map(|roster| &**roster)
    }

    /// The plain closures that begin the lane at `first`.
    pub(super) fn plain_run(&self, first: Slot) -> impl Iterator<Item = (Slot, &Handler<W>)> {
        self.lane_from(first).map_while(|slot| Some((slot, self.entries[slot].plain_closure()?)))
    }

    #[inline(always)]
    fn lane(&self, target: Option<W::Target>, kind: &EventInfo) -> Option<(Slot, &Entry<W>)> {
        let is_lane = |entry: &Entry<W>| entry.target == target && entry.plan.kind == kind;
        self.lanes.find(lane_hash(target, kind), &self.entries.0, is_lane)
    }

    fn lane_from(&self, first: Slot) -> impl Iterator<Item = Slot> {
        successors(Some(first), move |&slot| self.next(slot, first))
    }
}

/// Changing.
impl<W: World> Index<W> {
    pub(super) fn new() -> Self {
        Self {
            entries: Entries(Vec::new()),
            vacant: Vec::new(),
            lanes: Chains::default(),
            targets: HashTable::new(),
            ids: HashTable::new(),
            rosters: HashMap::default(),
            on_all: 0,
            for_any_event: 0,
        }
    }

    /// Adds an entry to its lane, and sets its links.
    pub(super) fn insert(&mut self, mut entry: Entry<W>) {
        let Entry { binding, target, .. } = entry;
        let kind = entry.plan.kind;
        let lane = self.lane(target, kind).map(|(first, _)| first);
        self.on_all += usize::from(target.is_none());
        self.for_any_event += usize::from(target.is_some() && kind == ANY_EVENT);

        entry.plan.flags -= Flags::UNSORTED;
        let slot = self.store(entry);
        self.link(slot, slot);
        let entries = &self.entries;
        self.ids.insert_unique(id_hash(binding), slot, |&s| id_hash(entries[s].binding));
        if let Some(first) = lane {
            self.rosters.remove(&first);
            self.join_lane(first, slot);
        } else {
            self.lanes.insert(slot, |s| entries.lane_hash(s));
            self.targets.insert_unique(hash(target), slot, |&s| hash(entries[s].target));
        }
    }

    fn store(&mut self, entry: Entry<W>) -> Slot {
        if let Some(slot) = self.vacant.pop() {
            self.entries[slot] = entry;
            return slot;
        }
        self.entries.0.push(entry);
        Slot::try_from(self.entries.0.len() - 1).expect("a hub holds under 2^32 handlers")
    }

    /// Makes room for `more` entries. Doubling would leave a large table half empty.
    pub(super) fn reserve_sparingly(&mut self, more: usize) {
        let (entries, more) = (&mut self.entries.0, more.saturating_sub(self.vacant.len()));
        if entries.len() + more > entries.capacity() {
            entries.reserve_exact(more.max(entries.len() / 8).max(4));
        }
    }

    fn join_lane(&mut self, first: Slot, slot: Slot) {
        let entries = &self.entries;
        let (turn, last) = (entries[slot].turn(), entries[first].prev);
        let mut backwards = successors(Some(last), |&s| Some(entries[s].prev)).take(MAX_SEARCH);
        let before = if turn < entries[first].turn() {
            self.replace_first(first, Some(slot));
            last
        } else if let Some(before) = backwards.find(|&s| entries[s].turn() < turn) {
            before
        } else {
            self.entries[first].plan.flags |= Flags::UNSORTED;
            last
        };
        self.link(slot, self.entries[before].next);
        self.link(before, slot);
    }

    /// Removes one of `binding`'s entries, if it has any left.
    pub(super) fn remove_one(&mut self, binding: Binding) -> Option<Code<W>> {
        let found = self.ids.find_entry(id_hash(binding), |&s| self.entries[s].binding == binding);
        let (slot, _) = found.ok()?.remove();
        let Entry { target, plan, prev, next, .. } = self.entries[slot];
        self.on_all -= usize::from(target.is_none());
        self.for_any_event -= usize::from(target.is_some() && plan.kind == ANY_EVENT);

        if !self.rosters.is_empty()
            && let Some((first, _)) = self.lane(target, plan.kind)
        {
            self.rosters.remove(&first);
        }
        self.replace_first(slot, Some(next).filter(|&next| next != slot));
        self.link(prev, next);
        self.vacant.push(slot);
        let entry = &mut self.entries[slot];
        entry.plan.flags = Flags::VACANT;
        Some(mem::replace(&mut entry.code, Code::Method(None)))
    }

    pub(super) fn list_roster(&mut self, first: Slot) {
        let mut roster = None;
        self.plain_run(first).for_each(|(slot, closure)| closure.clone().enlist(&mut roster, slot));
        self.rosters.extend(roster.map(|roster| (first, roster.into())));
    }

    /// Moves every entry to `other`.
    pub(super) fn drain_into(&mut self, other: &mut Self) {
        other.reserve_sparingly(self.ids.len());
        // In the order of their turns, each finds its place in a lane at once.
        self.entries.0.sort_unstable_by_key(Entry::turn);
        for entry in self.entries.0.drain(..).filter(|entry| !entry.has(Flags::VACANT)) {
            other.insert(entry);
        }
        if self.entries.0.capacity() > MAX_KEPT {
            *self = Self::new();
        }
        self.vacant.clear();
        self.lanes.clear();
        self.targets.clear();
        self.ids.clear();
        (self.on_all, self.for_any_event) = (0, 0);
    }

    fn link(&mut self, slot: Slot, next: Slot) {
        self.entries[slot].next = next;
        self.entries[next].prev = slot;
    }

    /// If `first` begins its lane, makes `heir` begin it, or with none, forgets the lane.
    fn replace_first(&mut self, first: Slot, heir: Option<Slot>) {
        let Entry { target, plan, .. } = self.entries[first];
        if !self.lanes.remove(self.entries.lane_hash(first), first) {
            return;
        }
        let by_target = self.targets.find_entry(hash(target), |&slot| slot == first);
        let mut by_target = by_target.expect("both tables hold each lane");
        let Some(heir) = heir else {
            by_target.remove();
            return;
        };
        *by_target.get_mut() = heir;
        self.lanes.insert(heir, |s| self.entries.lane_hash(s));
        self.entries[first].plan.flags -= Flags::UNSORTED;
        self.entries[heir].plan.flags |= plan.flags & Flags::UNSORTED;
    }
}

impl<W: World> Clone for Index<W> {
    fn clone(&self) -> Self {
        Self {
            entries: Entries(self.entries.0.clone()),
            vacant: self.vacant.clone(),
            lanes: self.lanes.clone(),
            targets: self.targets.clone(),
            ids: self.ids.clone(),
            rosters: self.rosters.clone(),
            ..*self
        }
    }
}
