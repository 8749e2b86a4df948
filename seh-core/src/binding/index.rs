//! Finds entries by target and event type, by target, and by binding.
//!
//! The entries that one target has for one event type form a *lane*: a ring, in the order of
//! their turns. Everything lives in flat tables, so a fork copies it without a walk and a target
//! costs no allocation of its own.

use alloc::sync::Arc;
use core::iter::successors;

use hashbrown::HashTable;
use hashbrown::hash_table::OccupiedEntry;
use smallvec::SmallVec;

use super::hearers::Hearers;
use super::shelf::Shelves;
use super::slab::Slab;
use super::{Binding, Code, Entry, Form, HashMap, Plan, Slot, Turn, hash};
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
    shelves: Shelves<W>,
    /// The first entry of each lane, by target alone.
    targets: HashTable<Slot>,
    /// Every entry, by its binding.
    ids: HashTable<Slot>,
    /// By the first entry of their lane, until it changes.
    rosters: HashMap<Slot, Arc<dyn Roster<W>>>,
    /// Counted so that hubs without such entries skip the look-ups.
    on_all: usize,
    for_any_event: usize,
}

/// Keeps ids that were given out together in one cache line of their table.
fn id_hash(binding: Binding) -> u64 {
    let id = binding.0.get();
    (hash(id >> 3) << 3 | id & 7) ^ id << 57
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

    #[inline(always)]
    pub(crate) fn priority(&self, slot: Slot) -> Option<i32> {
        self.slab.priority(slot)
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
        slots.filter(move |&slot| self.holds(slot, binding))
    }

    #[inline]
    pub(super) fn holds(&self, slot: Slot, binding: Binding) -> bool {
        self.slab.holds(slot, binding)
    }

    /// The slots on `target`, in no set order.
    pub(super) fn on(&self, target: Option<W::Target>) -> impl Iterator<Item = Slot> {
        (self.targets.iter_hash(hash(target)))
            .filter(move |&&first| self.slab.target(first) == target)
            .flat_map(|&first| self.lane_from(first))
    }

    /// The quick way to find `event`'s lanes, if there is one.
    #[inline(always)]
    pub(crate) fn hearers(&self, event: &EventInfo) -> Option<Hearers<'_, W>> {
        if self.for_any_event > 0 { None } else { Hearers::of(event, &self.shelves) }
    }

    /// Visits the entries on `target` that hear `event`, in no set order.
    #[inline]
    pub(crate) fn for_each_hearer(
        &self,
        target: Option<W::Target>,
        event: &EventInfo,
        mut each: impl FnMut(Slot, Turn),
    ) {
        if self.is_empty() || target.is_none() && !self.has_on_all() {
            return;
        }
        let mut look_up = |kind: &EventInfo| {
            if let Some((first, _)) = self.shelves.find(target, kind) {
                self.lane_from(first).for_each(|slot| each(slot, self.entry(slot).turn()));
            }
        };
        if self.for_any_event > 0 || target.is_none() {
            look_up(ANY_EVENT);
        }
        event.for_each_ancestor(&mut look_up);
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

    fn lane_from(&self, first: Slot) -> impl Iterator<Item = Slot> {
        successors(Some(first), move |&slot| self.next(slot, first))
    }
}

/// Changing.
impl<W: World> Index<W> {
    pub(super) fn new() -> Self {
        Self {
            slab: Slab::new(),
            shelves: Shelves::new(),
            targets: HashTable::new(),
            ids: HashTable::new(),
            rosters: HashMap::default(),
            on_all: 0,
            for_any_event: 0,
        }
    }

    /// Adds an entry to its lane.
    pub(super) fn insert(&mut self, entry: Entry<W::Target>, code: Code<W>) {
        let (Entry { binding, target, .. }, kind) = (entry, entry.plan.kind);
        self.on_all += usize::from(target.is_none());
        self.for_any_event += usize::from(target.is_some() && kind == ANY_EVENT);

        let (slot, slab) = (self.slab.insert(entry, code), &self.slab);
        self.ids.insert_unique(id_hash(binding), slot, |&s| id_hash(slab.entry(s).binding));
        let Some((first, is_sorted)) = self.shelves.find(target, kind) else {
            self.targets.insert_unique(hash(target), slot, |&s| hash(slab.target(s)));
            return self.shelve(slot, slot, true);
        };
        self.rosters.remove(&first);
        let (turn, last) = (entry.turn(), slab.prev(first));
        if turn < slab.entry(first).turn() {
            self.slab.link_after(last, slot);
            return self.shelve(first, slot, is_sorted);
        }
        let mut backwards = successors(Some(last), |&s| Some(slab.prev(s))).take(MAX_SEARCH);
        let before = backwards.find(|&s| slab.entry(s).turn() < turn);
        self.slab.link_after(before.unwrap_or(last), slot);
        if last == first || before.is_none() {
            self.shelve(first, first, before.is_some());
        }
    }

    pub(super) fn reserve_sparingly(&mut self, more: usize) {
        self.slab.reserve_sparingly(more);
    }

    /// Removes one of `binding`'s entries, if it has any left.
    pub(super) fn remove_one(&mut self, binding: Binding) -> Option<Code<W>> {
        let found = self.ids.find_entry(id_hash(binding), |&s| self.slab.holds(s, binding));
        let (slot, _) = found.ok()?.remove();
        let Entry { target, plan: Plan { kind, .. }, .. } = self.entry(slot);
        self.on_all -= usize::from(target.is_none());
        self.for_any_event -= usize::from(target.is_some() && kind == ANY_EVENT);

        let (first, is_sorted) = self.shelves.find(target, kind).expect("each entry is in a lane");
        self.rosters.remove(&first);
        let (prev, next) = (self.slab.prev(slot), self.slab.next(slot));
        let code = self.slab.remove(slot);
        if next == slot {
            self.shelves.remove(target, kind);
            self.by_target(target, slot).remove();
        } else if slot == first || prev == next {
            self.shelve(first, if slot == first { next } else { first }, is_sorted);
        }
        Some(code)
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
            let entry = self.entry(slot);
            self.shelves.remove(entry.target, entry.plan.kind);
            other.insert(entry, self.slab.take_code(slot));
        }
        if self.slab.capacity() > MAX_KEPT {
            *self = Self::new();
        }
        self.slab.clear();
        self.targets.clear();
        self.ids.clear();
        (self.on_all, self.for_any_event) = (0, 0);
    }

    /// Files the lane that began at `was_first`, and now begins at `first`.
    fn shelve(&mut self, was_first: Slot, first: Slot, is_sorted: bool) {
        let Entry { target, plan, .. } = self.entry(first);
        if first != was_first {
            *self.by_target(target, was_first).get_mut() = first;
        }
        let is_alone = self.slab.next(first) == first;
        let form = match self.plain_closure(first) {
            Some(closure) if is_alone => Form::Lone(closure.clone()),
            _ => Form::Ring { is_sorted: is_sorted || is_alone },
        };
        self.shelves.set(target, plan.kind, first, form);
    }

    fn by_target(&mut self, target: Option<W::Target>, first: Slot) -> OccupiedEntry<'_, Slot> {
        self.targets.find_entry(hash(target), |&slot| slot == first).expect("each lane is listed")
    }
}

impl<W: World> Clone for Index<W> {
    fn clone(&self) -> Self {
        Self {
            slab: self.slab.clone(),
            shelves: self.shelves.clone(),
            targets: self.targets.clone(),
            ids: self.ids.clone(),
            rosters: self.rosters.clone(),
            ..*self
        }
    }
}
