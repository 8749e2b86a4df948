//! Adds a binding, at any time.

use alloc::sync::Arc;

use slab::Slab;

use super::by_target::NO_SLOT;
use super::entry::Body;
use super::index::pending::AddedHandler;
use super::{
    Action, BindingData, BindingEntry, Code, DataKey, Flags, Handler, HandlerRef, HandlerSpec,
    HandlerSpecs, Index, NewBinding, Registry, Slot, Status, id_hash, key_of,
};
use crate::chain::Site;
use crate::order::{Position, QueueKey};
use crate::{Binding, EventInfo, World};

/// Where a entry is, and who it is.
#[derive(Clone, Copy)]
pub(super) struct Identity<T> {
    pub(super) id: Binding,
    pub(super) target: Option<T>,
    pub(super) site: Site,
    /// Whether it takes over from a entry that was transferred.
    pub(super) was_moved: bool,
}

impl<W: World, C: Clone, L: Clone + From<C>> Registry<W, C, L> {
    #[inline]
    pub(crate) fn bind(&mut self, draft: NewBinding<W, C, L>) -> Binding {
        if let Some(key) = draft.options.key() {
            self.disconnect(self.keyed(draft.target, key));
        }
        let id = self.next_id;
        self.next_id = id.successor();
        self.add(Identity { id, target: draft.target, site: draft.site, was_moved: false }, draft);
        id
    }

    #[inline(always)]
    pub(super) fn add(
        &mut self,
        identity: Identity<W::Target>,
        draft: NewBinding<W, C, L>,
    ) -> Slot {
        let NewBinding { priority, options, code, names, specs, .. } = draft;
        match (code, &specs) {
            (
                Code::Closure(closure),
                &HandlerSpecs::One(HandlerSpec { event, position: Position::COLLECT, .. }),
            ) if options.get().is_none() => self.add_inline(identity, event, priority, closure),
            (code, _) => {
                let code = match code {
                    Code::Closure(closure) => closure.into(),
                    Code::Stored(code) => code,
                };
                let holder = options.holder(identity.target);
                let data =
                    BindingData { code: Some(code), holder, priority, options, names, specs };
                let key = insert(&mut self.data, data);
                self.add_stored(identity, key)
            }
        }
    }

    fn add_inline(
        &mut self,
        identity: Identity<W::Target>,
        event: &'static EventInfo,
        priority: i32,
        closure: C,
    ) -> Slot {
        let slot =
            self.add_entry(identity, Body::Inline { status: Status::Active, priority, event });
        let Identity { target, was_moved, .. } = identity;
        let flags = if target.is_none() { Flags::GLOBAL } else { Flags::empty() };
        let turn = HandlerRef::new(
            slot,
            0,
            0,
            HandlerSpec { flags, ..HandlerSpec::inline(event, priority) },
        );
        let handler = Handler { action: Action::Inline(closure), turn };
        self.add_handler(AddedHandler { event, target, handler, was_moved });
        slot
    }

    pub(super) fn add_stored(&mut self, identity: Identity<W::Target>, key: DataKey) -> Slot {
        let slot = self.add_entry(identity, Body::Stored { status: Status::Active, data: key });
        let Identity { id, target, was_moved, .. } = identity;
        let data = &self.data[key as usize];
        if let Some(options) = data.options.get() {
            self.by_option.add((id, slot), target, options);
        }
        for method in 0..data.specs.as_slice().len() {
            let spec = self.data(key).full_spec(method as u8, target);
            let action = Action::Stored(QueueKey::new(spec.position, spec.priority));
            let handler = Handler { action, turn: HandlerRef::new(slot, key, method as u8, spec) };
            let target = spec.flags.listed_on(target);
            self.add_handler(AddedHandler { event: spec.event, target, handler, was_moved });
        }
        slot
    }

    fn add_entry(&mut self, identity: Identity<W::Target>, body: Body) -> Slot {
        let Identity { id, target, site, .. } = identity;
        let entry = BindingEntry { id, target, site, body, previous: NO_SLOT, next: NO_SLOT };
        let slot = insert(&mut self.entries, entry);
        self.by_id
            .insert_unique(id_hash(id), slot, |&slot| id_hash(self.entries[slot as usize].id));
        self.by_target.link(&mut self.entries, slot);
        slot
    }

    fn add_handler(&mut self, fresh: AddedHandler<W::Target, C>) {
        self.has_had_on_all |= fresh.target.is_none();
        match &mut self.index {
            Some(index) => join(index, &self.entries, fresh),
            None => self.pending.push(fresh),
        }
    }

    /// Makes `name` one of the [`setup_names`](Self::setup_names), as if its binding had ended.
    #[cfg_attr(not(feature = "serde"), expect(dead_code))]
    pub(crate) fn add_setup_name(&mut self, name: &Arc<str>) {
        self.by_option.setup_mut(name);
    }
}

pub(super) fn join<T: Copy + Eq + core::hash::Hash, C: Clone>(
    index: &mut Index<T, C>,
    entries: &Slab<BindingEntry<T>>,
    AddedHandler { event, target, handler, .. }: AddedHandler<T, C>,
) {
    index.table_mut(event).insert(target, handler, |other| key_of(entries, &other.turn));
}

/// Grows a large slab by a quarter, since doubling would waste much of a large hub's memory.
fn insert<V>(slab: &mut Slab<V>, value: V) -> u32 {
    if slab.len() == slab.capacity() {
        slab.reserve_exact((slab.len() / 4).max(slab.len().clamp(8, 256)));
    }
    u32::try_from(slab.insert(value))
        .ok()
        .filter(|&key| key != NO_SLOT)
        .expect("under 2^32 bindings")
}
