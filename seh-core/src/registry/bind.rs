//! Adds a binding, at any time.

use slab::Slab;

use super::by_target::NO_SLOT;
use super::{
    Action, BindingData, BindingEntry, Body, Code, DataKey, HandlerSpec, HandlerSpecs, Listing,
    NewBinding, Registry, Slot, Status, turn_key,
};
use crate::chain::Site;
use crate::hash::hash;
use crate::order::{Position, QueueKey};
use crate::{Binding, World};

/// The part of a binding's entry that says which binding it is, and where.
#[derive(Clone, Copy)]
pub(super) struct Identity<T> {
    pub(super) id: Binding,
    pub(super) target: Option<T>,
    pub(super) site: Site,
}

impl<W: World, C: Clone, L: Clone + From<C>> Registry<W, C, L> {
    /// Gives `new` the next id, and ends any binding that has its key.
    pub(crate) fn bind(&mut self, new: NewBinding<W, C, L>) -> Binding {
        let rival = new.options.key().and_then(|key| self.slot(self.keyed(new.target, key)?));
        if let Some(rival) = rival {
            self.end(rival, Status::Disconnected);
        }
        let id = self.next_id;
        self.next_id = id.successor();
        self.add(Identity { id, target: new.target, site: new.site }, new);
        id
    }

    pub(super) fn add(&mut self, identity: Identity<W::Target>, new: NewBinding<W, C, L>) -> Slot {
        let NewBinding { priority, options, code, names, specs, .. } = new;
        let code = match (code, &specs) {
            (
                Code::Closure(closure),
                &HandlerSpecs::One(HandlerSpec { event, position: Position::COLLECT, .. }),
            ) if options.get().is_none() => {
                let body = Body::Inline { status: Status::Active, priority, event };
                let slot = self.add_entry(identity, body);
                self.add_handler(&self.listing(slot, 0), Action::Inline(closure));
                return slot;
            }
            (Code::Closure(closure), _) => closure.into(),
            (Code::Stored(code), _) => code,
        };
        let holder = options.holder(identity.target);
        let data = BindingData { code: Some(code), holder, priority, options, names, specs };
        let key = insert(&mut self.data, data);
        self.add_stored(identity, key)
    }

    /// Adds an entry, and its handlers, for data that is already stored.
    pub(super) fn add_stored(&mut self, identity: Identity<W::Target>, data: DataKey) -> Slot {
        let slot = self.add_entry(identity, Body::Stored { status: Status::Active, data });
        if let Some(options) = self.data[data as usize].options.get() {
            self.by_option.add((identity.id, slot), identity.target, options);
        }
        for nth in 0..self.handler_count(slot) {
            let listing = self.listing(slot, nth);
            let key = QueueKey::new(listing.position, listing.handler.priority);
            self.add_handler(&listing, Action::Stored(key));
        }
        slot
    }

    fn add_entry(&mut self, identity: Identity<W::Target>, body: Body) -> Slot {
        let Identity { id, target, site } = identity;
        let entry = BindingEntry { id, target, site, body, previous: NO_SLOT, next: NO_SLOT };
        let slot = insert(&mut self.entries, entry);
        self.by_id.insert_unique(hash(id), slot, |&slot| hash(self.entries[slot as usize].id));
        self.by_target.link(&mut self.entries, slot);
        if self.index.is_none() {
            let data = self.data_of(slot).map_or(0, BindingData::bytes);
            let bytes = size_of::<BindingEntry<W::Target>>() + data;
            self.pending.note_added(slot, bytes, self.handler_count(slot));
        }
        slot
    }

    /// Lists a handler in the index or, while that is lent, among the pending changes.
    pub(super) fn add_handler(&mut self, listing: &Listing<W::Target>, action: Action<C>) {
        let index = self.index.as_deref_mut().unwrap_or(&mut self.pending.index);
        index.insert(listing, action, |other| turn_key(&self.entries, &other.reference));
    }
}

/// Grows a large slab by a quarter, since doubling would waste much of a large hub's memory.
pub(super) fn insert<V>(slab: &mut Slab<V>, value: V) -> u32 {
    if slab.len() == slab.capacity() {
        slab.reserve_exact((slab.len() / 4).max(slab.len().clamp(8, 256)));
    }
    u32::try_from(slab.insert(value))
        .ok()
        .filter(|&key| key != NO_SLOT)
        .expect("under 2^32 bindings")
}
