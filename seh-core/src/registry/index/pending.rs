//! The changes that wait for a dispatch to give the index back.

use alloc::vec::Vec;
use core::hash::Hash;
use core::hint::cold_path;
use core::ops::Range;

use slab::Slab;
use smallvec::SmallVec;

use crate::EventInfo;
use crate::hash::{HashMap, ROOM_KEPT, clear, hash};
use crate::registry::{ANY_EVENT, Action, BindingEntry, Handler, Slot, key_of};

/// A handler that was bound, or moved, while the index was lent.
pub(crate) struct AddedHandler<T, C> {
    pub(crate) event: &'static EventInfo,
    pub(crate) target: Option<T>,
    pub(crate) handler: Handler<C>,
    pub(crate) was_moved: bool,
}

/// Places in `PendingChanges::fresh`, by event type.
type ByEvent = SmallVec<[(&'static EventInfo, SmallVec<[u32; 4]>); 1]>;

pub(crate) struct PendingChanges<T, C> {
    pub(crate) fresh: Vec<AddedHandler<T, C>>,
    /// The entries whose handlers are still to be taken out of the index.
    pub(crate) ended: Vec<Slot>,
    /// The place in `fresh` of each inline closure, for a copy to find it.
    closures: HashMap<Slot, u32>,
    /// For each moved entry, the one that took over.
    pub(crate) moved: HashMap<Slot, Slot>,
    /// Covers the first `listed` of `fresh`. It is filled on demand, as most are never looked for.
    by_target: HashMap<Option<T>, ByEvent>,
    listed: usize,
    /// The [`bit`] of each target in `fresh`, so that most visits need not search it.
    targets: u64,
}

fn bit(target: impl Hash) -> u64 {
    1 << (hash(target) % 64)
}

/// Copies of the fresh handlers that hear an event on one target.
pub(crate) struct FreshHandlers<C> {
    handlers: SmallVec<[Handler<C>; 4]>,
    lists: SmallVec<[(&'static EventInfo, Range<usize>); 2]>,
}

impl<C> FreshHandlers<C> {
    pub(crate) fn new() -> Self {
        Self { handlers: SmallVec::new(), lists: SmallVec::new() }
    }

    /// Those for each event type, in the order of their turns.
    pub(crate) fn lists(&self) -> impl Iterator<Item = (&'static EventInfo, &[Handler<C>])> {
        self.lists.iter().map(|(event, range)| (*event, &self.handlers[range.clone()]))
    }
}

impl<T: Copy + Eq + Hash, C: Clone> PendingChanges<T, C> {
    pub(crate) fn new() -> Self {
        Self {
            fresh: Vec::new(),
            ended: Vec::new(),
            closures: HashMap::default(),
            moved: HashMap::default(),
            by_target: HashMap::default(),
            listed: 0,
            targets: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn may_have(&self, target: Option<T>) -> bool {
        self.targets != 0 && {
            cold_path();
            self.targets & bit(target) != 0
        }
    }

    /// Finds the fresh handlers on `target` that hear `event`, which began when there were
    /// `fresh_before` of them. One that has moved since then takes no part in it.
    pub(crate) fn find(
        &mut self,
        entries: &Slab<BindingEntry<T>>,
        (event, fresh_before): (&EventInfo, u32),
        target: Option<T>,
        found: &mut FreshHandlers<C>,
    ) {
        self.list_the_rest();
        let lists = self.by_target.get_mut(&target).into_iter().flatten();
        for (heard, places) in lists.filter(|(heard, _)| *heard == ANY_EVENT || event.is(heard)) {
            let first = found.handlers.len();
            places.retain(|&mut place| {
                let AddedHandler { handler, was_moved, .. } = &self.fresh[place as usize];
                let is_live = !entries[handler.turn.slot as usize].status().has_ended();
                if is_live && (!was_moved || place < fresh_before) {
                    found.handlers.push(handler.clone());
                }
                is_live
            });
            if found.handlers.len() > first {
                found.handlers[first..]
                    .sort_unstable_by_key(|handler| key_of(entries, &handler.turn));
                found.lists.push((heard, first..found.handlers.len()));
            }
        }
    }

    pub(crate) fn push(&mut self, fresh: AddedHandler<T, C>) {
        if let Action::Inline(_) = fresh.handler.action {
            self.closures.insert(fresh.handler.turn.slot, self.fresh.len() as u32);
        }
        self.targets |= bit(fresh.target);
        self.fresh.push(fresh);
    }

    /// The handler of the inline closure in `slot`, if it is fresh.
    pub(crate) fn handler_of(&self, slot: Slot) -> Option<&Handler<C>> {
        Some(&self.fresh[*self.closures.get(&slot)? as usize].handler)
    }

    fn list_the_rest(&mut self) {
        for (place, fresh) in self.fresh.iter().enumerate().skip(self.listed) {
            let lists = self.by_target.entry(fresh.target).or_default();
            match lists.iter_mut().find(|(event, _)| *event == fresh.event) {
                Some((_, places)) => places.push(place as u32),
                None => lists.push((fresh.event, SmallVec::from_slice(&[place as u32]))),
            }
        }
        self.listed = self.fresh.len();
    }

    /// Forgets where things are, before the lists are emptied.
    pub(crate) fn forget_places(&mut self) {
        (self.listed, self.targets) = (0, 0);
        clear(&mut self.by_target);
        clear(&mut self.closures);
        clear(&mut self.moved);
    }

    pub(crate) fn shrink(&mut self) {
        self.fresh.shrink_to(ROOM_KEPT);
        self.ended.shrink_to(ROOM_KEPT);
    }
}
