//! What is bound, where, and with which options. It does not know how an event is run: `C` is a
//! closure and `L` any stored code, such as a listener, and it only keeps them.
//!
//! A dispatch borrows the [`Index`], and so reads it with no fear of change. Meanwhile a new handler
//! waits in [`PendingChanges`], and an ended binding is only marked in its [`BindingEntry`].
//! [`settle`](Registry::settle) applies both when the index is back.

mod bind;
mod by_option;
mod by_target;
mod entry;
mod handler;
mod index;
mod info;
mod options;
mod transfer;
mod unbind;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use hashbrown::HashTable;
use slab::Slab;
use smallvec::SmallVec;

pub(crate) use entry::{
    BindingData, BindingEntry, Code, DataKey, ListenerNames, NewBinding, Slot, Status,
};
pub(crate) use handler::{Action, Flags, Handler, HandlerRef, HandlerSpec, HandlerSpecs};
pub(crate) use index::list::{Block, HandlerList};
pub(crate) use index::pending::FreshHandlers;
pub(crate) use index::{ANY_EVENT, Index, Lists, Tables};
pub use info::{BindingInfo, HandlerInfo};
pub(crate) use options::{BindOptions, Conditions, SharedOptions};

use self::by_option::ByOption;
use self::by_target::ByTarget;
use self::entry::Body;
use self::index::pending::PendingChanges;
use crate::hash::{HashMap, hash};
use crate::order::TurnKey;
use crate::{Binding, EventInfo, World};

const INDEX_IS_LENT: &str = "handlers reach the hub only through a `Cx` or its `Scope`";

pub(crate) struct Registry<W: World, C, L> {
    /// `None` while it is lent.
    index: Option<Box<Index<W::Target, C>>>,
    entries: Slab<BindingEntry<W::Target>>,
    data: Slab<BindingData<W, L>>,
    // These find only the bindings that have not ended.
    by_id: HashTable<Slot>,
    by_target: ByTarget,
    by_option: ByOption<W::Target>,
    suspensions: HashMap<Binding, u32>,
    /// How many entries are not [`Status::Active`]. While none is, a turn need not ask.
    inactive: u32,
    /// Whether a handler was ever bound on all. If not, events skip that last look-up.
    pub(crate) has_had_on_all: bool,
    pending: PendingChanges<W::Target, C>,
    pub(crate) next_id: Binding,
}

/// Keeps ids that were given out together in one cache line of their table.
#[inline]
fn id_hash(Binding(id): Binding) -> u64 {
    (hash(id.get() >> 3) << 3 | id.get() & 7) ^ id.get() << 57
}

fn key_of<T>(entries: &Slab<BindingEntry<T>>, turn: &HandlerRef) -> TurnKey {
    turn.key(entries[turn.slot as usize].id)
}

/// What the engine asks while an event runs.
impl<W: World, C: Clone, L: Clone> Registry<W, C, L> {
    pub(crate) fn new() -> Self {
        Self {
            index: Some(Box::new(Index::new())),
            entries: Slab::new(),
            data: Slab::new(),
            by_id: HashTable::new(),
            by_target: ByTarget::default(),
            by_option: ByOption::new(),
            suspensions: HashMap::default(),
            inactive: 0,
            has_had_on_all: false,
            pending: PendingChanges::new(),
            next_id: Binding::FIRST,
        }
    }

    pub(crate) fn lend_index(&mut self) -> Box<Index<W::Target, C>> {
        self.index.take().expect(INDEX_IS_LENT)
    }

    pub(crate) fn return_index(&mut self, index: Box<Index<W::Target, C>>) {
        // This replaces `None`, and the check that dropping it would make is not free.
        core::mem::forget(self.index.replace(index));
    }

    pub(crate) fn entry(&self, slot: Slot) -> &BindingEntry<W::Target> {
        &self.entries[slot as usize]
    }

    pub(crate) fn data(&self, key: DataKey) -> &BindingData<W, L> {
        &self.data[key as usize]
    }

    pub(crate) fn data_mut(&mut self, key: DataKey) -> &mut BindingData<W, L> {
        &mut self.data[key as usize]
    }

    pub(crate) fn data_of(&self, slot: Slot) -> Option<&BindingData<W, L>> {
        Some(self.data(self.entry(slot).data()?))
    }

    pub(crate) fn options(&self, slot: Slot) -> Option<&BindOptions<W>> {
        self.data_of(slot)?.options.get()
    }

    /// The priority that `slot`'s binding was given, without any method's own.
    pub(crate) fn priority(&self, slot: Slot) -> i32 {
        match self.entry(slot).body {
            Body::Inline { priority, .. } => priority,
            Body::Stored { data, .. } => self.data(data).priority,
        }
    }

    pub(crate) fn turn_key(&self, turn: &HandlerRef) -> TurnKey {
        key_of(&self.entries, turn)
    }

    /// The target that `turn` was taken on. A handler that hears all has none.
    pub(crate) fn target(&self, turn: &HandlerRef) -> Option<W::Target> {
        turn.flags.listed_on(self.entry(turn.slot).target)
    }

    pub(crate) fn status(&self, slot: Slot) -> Status {
        if self.is_all_active() { Status::Active } else { self.entry(slot).status() }
    }

    pub(crate) fn is_all_active(&self) -> bool {
        self.inactive == 0
    }

    /// How many handlers wait to join the index.
    pub(crate) fn fresh_count(&self) -> u32 {
        self.pending.fresh.len() as u32
    }

    /// Whether any of those may be on `target`, or with `None`, on all.
    #[inline(always)]
    pub(crate) fn may_have_fresh(&self, target: Option<W::Target>) -> bool {
        self.pending.may_have(target)
    }

    /// Finds those on `target` that hear `event`, which began at that `fresh_count`.
    pub(crate) fn find_fresh(
        &mut self,
        (event, fresh_count): (&EventInfo, u32),
        target: Option<W::Target>,
        found: &mut FreshHandlers<C>,
    ) {
        self.pending.find(&self.entries, (event, fresh_count), target, found);
    }

    /// The entry that stands for `slot`'s binding now, wherever it has moved.
    fn follow(&self, mut slot: Slot) -> Slot {
        while self.entry(slot).status() == Status::Moved {
            // The id leads there in one step, unless the binding has ended since.
            slot = self.slot(self.entry(slot).id).unwrap_or_else(|| self.pending.moved[&slot]);
        }
        slot
    }

    /// The present holder of `slot`'s binding, or its last one if it has ended.
    pub(crate) fn holder(&self, slot: Slot) -> Option<W::Target> {
        let slot = self.follow(slot);
        self.data_of(slot).map_or(self.entry(slot).target, |data| data.holder)
    }
}

/// Finding bindings.
impl<W: World, C: Clone, L: Clone> Registry<W, C, L> {
    /// The entry of `binding`, unless it has ended.
    pub(crate) fn slot(&self, binding: Binding) -> Option<Slot> {
        self.by_id.find(id_hash(binding), |&slot| self.entry(slot).id == binding).copied()
    }

    pub(crate) fn len(&self) -> usize {
        self.by_id.len()
    }

    /// Every binding, in no set order.
    pub(crate) fn unordered(&self) -> impl Iterator<Item = Slot> {
        let live = self.entries.iter().filter(|(_, entry)| !entry.status().has_ended());
        live.map(|(slot, _)| slot as Slot)
    }

    /// Every binding, oldest first.
    pub(crate) fn all(&self) -> Vec<Slot> {
        let mut slots: Vec<_> = self.unordered().collect();
        self.sort_by_age(&mut slots);
        slots
    }

    /// The bindings on or owned by `target`, oldest first.
    pub(crate) fn tied_to(&self, target: W::Target) -> SmallVec<[Slot; 8]> {
        let on = self.by_target.slots(&self.entries, Some(target));
        let mut slots: SmallVec<_> = on.chain(self.by_option.owned_by(target)).collect();
        self.sort_by_age(&mut slots);
        slots.dedup();
        slots
    }

    /// The targets whose removal ends `slot`'s binding.
    pub(crate) fn ties(&self, slot: Slot) -> impl Iterator<Item = W::Target> {
        let owners = self.options(self.follow(slot)).map_or(&[][..], |options| &options.owners);
        self.holder(slot).into_iter().chain(owners.iter().copied())
    }

    fn sort_by_age(&self, slots: &mut [Slot]) {
        slots.sort_unstable_by_key(|&slot| self.entry(slot).id);
    }

    pub(crate) fn keyed(&self, target: Option<W::Target>, key: &str) -> Option<Binding> {
        self.by_option.keyed(target, key)
    }

    /// The oldest binding with this set-up name.
    pub(crate) fn named(&self, name: &str) -> Option<Binding> {
        self.by_option.named(name)
    }

    /// Every set-up name that was ever given, in no set order.
    #[cfg_attr(not(feature = "serde"), expect(dead_code))]
    pub(crate) fn setup_names(&self) -> impl Iterator<Item = &Arc<str>> {
        self.by_option.setup_names()
    }

    pub(crate) fn suspensions(&self, binding: Binding) -> u32 {
        self.suspensions.get(&binding).copied().unwrap_or(0)
    }
}

impl<W: World, C: Clone, L: Clone> Clone for Registry<W, C, L> {
    fn clone(&self) -> Self {
        assert!(self.index.is_some(), "{INDEX_IS_LENT}");
        debug_assert!(self.is_settled());
        Self {
            index: self.index.clone(),
            entries: self.entries.clone(),
            data: self.data.clone(),
            by_id: self.by_id.clone(),
            by_target: self.by_target.clone(),
            by_option: self.by_option.clone(),
            suspensions: self.suspensions.clone(),
            pending: PendingChanges::new(),
            ..*self
        }
    }
}
