//! Finds entries by target and event type, by target, and by binding.
//!
//! The entries that one target has for one event type form a *lane*: a ring, in the order of
//! their turns. Everything lives in flat tables, so a fork copies it without a walk and a target
//! costs no allocation of its own.

use alloc::sync::Arc;
use core::hash::{BuildHasher, Hash};
use core::iter::successors;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::chains::Chains;
use super::slab::{Front, Slab};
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
    slab: Slab<W>,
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

/// What one target has bound for an event.
pub(crate) enum Lanes<'a, W: World> {
    None,
    /// One plain closure, and nothing else.
    Lone(Slot, &'a Handler<W>),
    /// One lane that is in order, by its first entry.
    Sorted(Slot),
    /// Entries that must be put in order.
    Unsorted,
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

fn front_hash<W: World>(front: &Front<W>) -> u64 {
    lane_hash(front.target(), front.kind)
}

/// Looking up.
impl<W: World> Index<W> {
    #[inline(always)]
    pub(crate) fn entry(&self, slot: Slot) -> Entry<W::Target> {
        self.slab.entry(slot)
    }

    #[inline(always)]
    pub(crate) fn code(&self, slot: Slot) -> &Code<W> {
        self.slab.code(slot)
    }

    /// The closure in `slot`, if it has no option but priority and is called while collecting.
    #[inline]
    pub(crate) fn plain_closure(&self, slot: Slot) -> Option<&Handler<W>> {
        self.code(slot).closure().filter(|_| self.entry(slot).plan.flags.is_empty())
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    #[inline]
    pub(crate) fn has_on_all(&self) -> bool {
        self.on_all > 0
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.slab.slots()
    }

    /// The slots of `binding`, in no set order.
    pub(super) fn of(&self, binding: Binding) -> impl Iterator<Item = Slot> {
        let slots = self.ids.iter_hash(id_hash(binding)).copied();
        slots.filter(move |&slot| self.entry(slot).binding == binding)
    }

    /// The slots on `target`, in no set order.
    pub(super) fn on(&self, target: Option<W::Target>) -> impl Iterator<Item = Slot> {
        (self.targets.iter_hash(hash(target)))
            .filter(move |&&first| self.slab.front(first).target() == target)
            .flat_map(|&first| self.lane_from(first))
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
                return Lanes::Unsorted;
            }
        }
        let Some((first, front)) = found else { return Lanes::None };
        match front.lone_closure() {
            Some(closure) => Lanes::Lone(first, closure),
            None if self.entry(first).has(Flags::UNSORTED) => Lanes::Unsorted,
            None => Lanes::Sorted(first),
        }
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
                self.lane_from(first).for_each(|slot| each(slot, self.entry(slot).turn()));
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
        Some(self.slab.next(slot)).filter(|&next| next != first)
    }

    /// The plain closures that begin the lane at `first`, if they have been listed.
    #[inline]
    pub(crate) fn roster(&self, first: Slot) -> Option<&dyn Roster<W>> {
        self.rosters.get(&first).map(|roster| &**roster)
    }

    /// The plain closures that begin the lane at `first`.
    pub(super) fn plain_run(&self, first: Slot) -> impl Iterator<Item = (Slot, &Handler<W>)> {
        self.lane_from(first).map_while(|slot| Some((slot, self.plain_closure(slot)?)))
    }

    #[inline(always)]
    fn lane(&self, target: Option<W::Target>, kind: &EventInfo) -> Option<(Slot, &Front<W>)> {
        let is_lane = |front: &Front<W>| front.target() == target && front.kind == kind;
        self.lanes.find(lane_hash(target, kind), self.slab.fronts(), is_lane)
    }

    fn lane_from(&self, first: Slot) -> impl Iterator<Item = Slot> {
        successors(Some(first), move |&slot| self.next(slot, first))
    }
}

/// Changing.
impl<W: World> Index<W> {
    pub(super) fn new() -> Self {
        Self {
            slab: Slab::new(),
            lanes: Chains::default(),
            targets: HashTable::new(),
            ids: HashTable::new(),
            rosters: HashMap::default(),
            on_all: 0,
            for_any_event: 0,
        }
    }

    /// Adds an entry to its lane.
    pub(super) fn insert(&mut self, mut entry: Entry<W::Target>, code: Code<W>) {
        let (Entry { binding, target, .. }, kind) = (entry, entry.plan.kind);
        let lane = self.lane(target, kind).map(|(first, _)| first);
        self.on_all += usize::from(target.is_none());
        self.for_any_event += usize::from(target.is_some() && kind == ANY_EVENT);

        entry.plan.flags -= Flags::UNSORTED;
        let (slot, slab) = (self.slab.insert(entry, code), &self.slab);
        self.ids.insert_unique(id_hash(binding), slot, |&s| id_hash(slab.entry(s).binding));
        if let Some(first) = lane {
            self.rosters.remove(&first);
            self.join_lane(first, slot);
        } else {
            self.lanes.insert(slot, |s| front_hash(slab.front(s)));
            self.targets.insert_unique(hash(target), slot, |&s| hash(slab.front(s).target()));
        }
    }

    pub(super) fn reserve_sparingly(&mut self, more: usize) {
        self.slab.reserve_sparingly(more);
    }

    fn join_lane(&mut self, first: Slot, slot: Slot) {
        let slab = &self.slab;
        let (turn, last) = (slab.entry(slot).turn(), slab.prev(first));
        let mut backwards = successors(Some(last), |&s| Some(slab.prev(s))).take(MAX_SEARCH);
        let before = if turn < slab.entry(first).turn() {
            self.replace_first(first, Some(slot));
            last
        } else if let Some(before) = backwards.find(|&s| slab.entry(s).turn() < turn) {
            before
        } else {
            *self.slab.flags_mut(first) |= Flags::UNSORTED;
            last
        };
        self.slab.link_after(before, slot);
    }

    /// Removes one of `binding`'s entries, if it has any left.
    pub(super) fn remove_one(&mut self, binding: Binding) -> Option<Code<W>> {
        let found =
            self.ids.find_entry(id_hash(binding), |&s| self.slab.entry(s).binding == binding);
        let (slot, _) = found.ok()?.remove();
        let Entry { target, plan, .. } = self.entry(slot);
        self.on_all -= usize::from(target.is_none());
        self.for_any_event -= usize::from(target.is_some() && plan.kind == ANY_EVENT);

        let (first, _) = self.lane(target, plan.kind).expect("each entry is in a lane");
        self.rosters.remove(&first);
        if slot == first {
            self.replace_first(first, self.next(first, first));
        }
        Some(self.slab.remove(slot))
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
        let mut slots: SmallVec<[Slot; 16]> = self.slots().collect();
        slots.sort_unstable_by_key(|&slot| self.entry(slot).turn());
        for slot in slots {
            other.insert(self.entry(slot), self.slab.remove(slot));
        }
        if self.slab.capacity() > MAX_KEPT {
            *self = Self::new();
        }
        self.slab.clear();
        self.lanes.clear();
        self.targets.clear();
        self.ids.clear();
        (self.on_all, self.for_any_event) = (0, 0);
    }

    /// Makes `heir` begin the lane that `first` begins, or with none, forgets the lane.
    fn replace_first(&mut self, first: Slot, heir: Option<Slot>) {
        let Entry { target, plan, .. } = self.entry(first);
        self.lanes.remove(lane_hash(target, plan.kind), first);
        let by_target = self.targets.find_entry(hash(target), |&slot| slot == first);
        let mut by_target = by_target.expect("both tables hold each lane");
        let Some(heir) = heir else {
            by_target.remove();
            return;
        };
        *by_target.get_mut() = heir;
        self.lanes.insert(heir, |s| front_hash(self.slab.front(s)));
        *self.slab.flags_mut(first) -= Flags::UNSORTED;
        *self.slab.flags_mut(heir) |= plan.flags & Flags::UNSORTED;
    }
}

impl<W: World> Clone for Index<W> {
    fn clone(&self) -> Self {
        Self {
            slab: self.slab.clone(),
            lanes: self.lanes.clone(),
            targets: self.targets.clone(),
            ids: self.ids.clone(),
            rosters: self.rosters.clone(),
            ..*self
        }
    }
}
