//! What is bound, where, and with which options. The registry does not know how an event is run:
//! `C` is a closure and `L` a listener, and it only stores them.
//!
//! A dispatch borrows the [`Index`], so the index cannot change while an event reads it. Changes
//! made meanwhile wait in [`PendingChanges`], until [`settle`](Registry::settle) applies them.

mod bind;
mod by_option;
mod by_target;
mod compact;
mod entry;
mod handler;
mod index;
mod info;
#[cfg(debug_assertions)]
mod invariants;
mod options;
mod settle;
mod suspend;
mod transfer;
mod unbind;

use alloc::boxed::Box;
#[cfg(feature = "serde")]
use alloc::sync::Arc;
use alloc::vec::Vec;

use hashbrown::HashTable;
use slab::Slab;
use smallvec::SmallVec;

use self::by_option::ByOption;
use self::by_target::ByTarget;
use self::entry::Body;
pub(crate) use self::entry::{
    BindingData, BindingEntry, Code, DataKey, ListenerNames, NewBinding, Slot, Status,
};
pub(crate) use self::handler::{
    Action, Flags, Handler, HandlerRef, HandlerSpec, HandlerSpecs, TooManyHandlers,
};
pub(crate) use self::index::{ANY_EVENT, Block, HandlerList, Index, Tables};
use self::index::{Listing, PendingChanges};
pub use self::info::{BindingInfo, HandlerInfo};
pub(crate) use self::options::{BindOptions, Conditions, HandlerName, SharedOptions, Test};
use crate::hash::{HashMap, hash};
use crate::order::TurnKey;
use crate::{Binding, EventInfo, World};

const INDEX_IS_LENT: &str = "handlers reach the hub only through a `Cx` or its `Scope`";

pub(crate) struct Registry<W: World, C, L> {
    /// `None` while it is lent.
    index: Option<Box<Index<W::Target, C>>>,
    entries: Slab<BindingEntry<W::Target>>,
    data: Slab<BindingData<W, L>>,
    // These four hold only the bindings that have not ended.
    by_id: HashTable<Slot>,
    by_target: ByTarget,
    by_option: ByOption<W::Target>,
    suspensions: HashMap<Binding, u32>,
    pending: PendingChanges<W::Target, C>,
    pub(crate) next_id: Binding,
}

#[inline]
fn turn_key<T>(entries: &Slab<BindingEntry<T>>, handler: &HandlerRef) -> TurnKey {
    handler.key(entries[handler.slot as usize].id)
}

/// Reading one binding.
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
            pending: PendingChanges::new(),
            next_id: Binding::FIRST,
        }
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

    pub(crate) fn turn_key(&self, handler: &HandlerRef) -> TurnKey {
        turn_key(&self.entries, handler)
    }

    /// The target on which `handler` takes its turn. A handler that hears all has none.
    pub(crate) fn target(&self, handler: &HandlerRef) -> Option<W::Target> {
        handler.flags.listed_on(self.entry(handler.slot).target)
    }

    /// The entry that stands for `slot`'s binding now, wherever it has moved.
    fn follow(&self, slot: Slot) -> Slot {
        let entry = self.entry(slot);
        if entry.status() == Status::Moved { self.pending.moved[&entry.id] } else { slot }
    }

    /// The present holder of `slot`'s binding, or its last holder if it has ended.
    pub(crate) fn holder(&self, slot: Slot) -> Option<W::Target> {
        let slot = self.follow(slot);
        self.data_of(slot).map_or(self.entry(slot).target, |data| data.holder)
    }

    /// The targets whose removal ends `slot`'s binding.
    pub(crate) fn ties(&self, slot: Slot) -> impl Iterator<Item = W::Target> {
        let owners = self.options(self.follow(slot)).map_or(&[][..], |options| &options.owners);
        self.holder(slot).into_iter().chain(owners.iter().copied())
    }

    fn handler_count(&self, slot: Slot) -> usize {
        self.data_of(slot).map_or(1, |data| data.specs.as_slice().len())
    }

    /// Where and how the index lists the `nth` handler of `slot`'s binding.
    #[inline]
    fn listing(&self, slot: Slot, nth: usize) -> Listing<W::Target> {
        let &BindingEntry { id, target, body, .. } = self.entry(slot);
        let (mut spec, data) = match body {
            Body::Inline { priority, event, .. } => {
                (HandlerSpec { priority, ..HandlerSpec::new(event, None) }, 0)
            }
            Body::Stored { data, .. } => (self.data(data).full_spec(nth), data),
        };
        if target.is_none() {
            spec.flags |= Flags::GLOBAL;
        }
        let HandlerSpec { event, position, priority, flags, .. } = spec;
        let handler = HandlerRef { slot, data, priority, number: nth as u16, flags };
        Listing { event, position, target: flags.listed_on(target), handler, key: handler.key(id) }
    }
}

/// Finding bindings.
impl<W: World, C: Clone, L: Clone> Registry<W, C, L> {
    /// The entry of `binding`, unless it has ended.
    pub(crate) fn slot(&self, binding: Binding) -> Option<Slot> {
        self.by_id.find(hash(binding), |&slot| self.entry(slot).id == binding).copied()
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

    /// The bindings on `target`, or with `None` on all, oldest first.
    pub(crate) fn bound_on(&self, target: Option<W::Target>) -> Vec<Slot> {
        let mut slots: Vec<_> = self.by_target.slots(&self.entries, target).collect();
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

    fn sort_by_age(&self, slots: &mut [Slot]) {
        slots.sort_unstable_by_key(|&slot| self.entry(slot).id);
    }

    pub(crate) fn keyed(&self, target: Option<W::Target>, key: &str) -> Option<Binding> {
        self.by_option.keyed(target, key)
    }

    /// The bindings with this set-up name, oldest first.
    pub(crate) fn named(&self, name: &str) -> impl Iterator<Item = Binding> {
        self.by_option.named(name)
    }

    /// Every set-up name that was ever given, in no set order.
    #[cfg(feature = "serde")]
    pub(crate) fn setup_names(&self) -> impl Iterator<Item = &Arc<str>> {
        self.by_option.setup_names()
    }

    /// Makes `name` one of the [`setup_names`](Self::setup_names), as if its binding had ended.
    #[cfg(feature = "serde")]
    pub(crate) fn add_setup_name(&mut self, name: &Arc<str>) {
        self.by_option.setup_mut(name);
    }

    /// The first handler on `target` whose turn comes after `key`, among those that hear `event`
    /// and wait to join the index. It comes with its key, and the event type that it takes.
    pub(crate) fn next_added(
        &self,
        event: &EventInfo,
        target: Option<W::Target>,
        key: TurnKey,
    ) -> Option<(TurnKey, &'static EventInfo, Handler<C>)> {
        let mut tables = Tables::new();
        tables.find(self.added()?, event);
        let firsts = tables.lists(target).filter_map(|(heard, list)| {
            let handler = list.first_after(key, |it| self.turn_key(&it.reference))?;
            Some((self.turn_key(&handler.reference), heard, handler))
        });
        firsts.min_by_key(|&(key, ..)| key).map(|(key, heard, it)| (key, heard, it.clone()))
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
            next_id: self.next_id,
        }
    }
}
