//! Finds the handlers that hear an event: by event type, then by target.

mod list;
mod pending;
mod probe_map;

use core::any::TypeId;
use core::hash::Hash;

use smallvec::SmallVec;

pub(crate) use self::list::{Block, HandlerList};
pub(super) use self::pending::PendingChanges;
use self::probe_map::ProbeMap;
use super::{Action, Handler, HandlerRef};
use crate::hash::TypeIdHasher;
use crate::order::{Position, TurnKey};
use crate::{AnyEvent, EventInfo, Subject};

/// What `bind_any` is filed under.
pub(crate) const ANY_EVENT: &EventInfo = <dyn AnyEvent>::__KIND;

/// The part of the registry that a dispatch borrows. It does not change while an event runs.
#[derive(Clone)]
pub(crate) struct Index<T, C> {
    by_event: ProbeMap<TypeId, EventTable<T, C>, TypeIdHasher>,
    any_event: Option<EventTable<T, C>>,
}

/// The handlers for one event type.
#[derive(Clone)]
struct EventTable<T, C> {
    event: &'static EventInfo,
    by_target: ProbeMap<T, HandlerList<C>>,
    on_all: Option<HandlerList<C>>,
}

/// The address of one handler in an index.
pub(super) struct Listing<T> {
    pub(super) event: &'static EventInfo,
    pub(super) position: Position,
    /// `None` for a handler that hears all.
    pub(super) target: Option<T>,
    pub(super) key: TurnKey,
    pub(super) handler: HandlerRef,
}

impl<T: Copy + Eq + Hash, C: Clone> EventTable<T, C> {
    fn new(event: &'static EventInfo) -> Self {
        Self { event, by_target: ProbeMap::new(), on_all: None }
    }

    /// The handlers on `target`, or with `None`, on all.
    #[inline]
    fn list(&self, target: Option<T>) -> Option<&HandlerList<C>> {
        match target {
            Some(target) => self.by_target.get(target),
            None => self.on_all.as_ref(),
        }
    }

    fn list_mut(&mut self, target: Option<T>) -> Option<&mut HandlerList<C>> {
        match target {
            Some(target) => self.by_target.get_mut(target),
            None => self.on_all.as_mut(),
        }
    }
}

impl<T: Copy + Eq + Hash, C: Clone> Index<T, C> {
    pub(super) fn new() -> Self {
        Self { by_event: ProbeMap::new(), any_event: None }
    }

    pub(super) fn get(&self, listing: &Listing<T>) -> Option<&Handler<C>> {
        let event = listing.event;
        let table =
            if event == ANY_EVENT { self.any_event.as_ref() } else { self.by_event.get(event.id) };
        table?.list(listing.target)?.get(&listing.handler, listing.key)
    }

    pub(super) fn get_mut(&mut self, listing: &Listing<T>) -> Option<&mut Handler<C>> {
        let list = self.table_mut(listing.event).list_mut(listing.target)?;
        list.get_mut(&listing.handler, listing.key)
    }

    pub(super) fn insert(
        &mut self,
        listing: &Listing<T>,
        action: Action<C>,
        key_of: impl Fn(&Handler<C>) -> TurnKey,
    ) {
        let handler = Handler { action, reference: listing.handler };
        let table = self.table_mut(listing.event);
        match (table.list_mut(listing.target), listing.target) {
            (Some(list), _) => list.insert(handler, key_of),
            (None, Some(target)) => _ = table.by_target.insert(target, HandlerList::One(handler)),
            (None, None) => table.on_all = Some(HandlerList::One(handler)),
        }
    }

    /// Takes the handler out, if this index has it.
    pub(super) fn remove(&mut self, listing: &Listing<T>) -> Option<Handler<C>> {
        let table = self.table_mut(listing.event);
        let list = table.list_mut(listing.target)?;
        match listing.target {
            _ if !list.is_only(&listing.handler) => list.remove(&listing.handler, listing.key),
            Some(target) => table.by_target.remove(target).map(HandlerList::into_only),
            None => table.on_all.take().map(HandlerList::into_only),
        }
    }

    fn table_mut(&mut self, event: &'static EventInfo) -> &mut EventTable<T, C> {
        if event == ANY_EVENT {
            return self.any_event.get_or_insert_with(|| EventTable::new(event));
        }
        self.by_event.get_or_insert_with(event.id, || EventTable::new(event))
    }

    #[cfg(debug_assertions)]
    pub(super) fn all_lists(&self) -> impl Iterator<Item = &HandlerList<C>> {
        let tables = self.by_event.values().chain(&self.any_event);
        tables.flat_map(|table| table.by_target.values().chain(&table.on_all))
    }
}

/// The tables whose handlers hear one event: its own, its ancestors', and the one for any event.
/// They are found once for the event's whole route.
pub(crate) struct Tables<'a, T, C> {
    tables: SmallVec<[&'a EventTable<T, C>; 16]>,
    /// Whether any of them has handlers on all.
    pub(crate) has_on_all: bool,
}

impl<'a, T: Copy + Eq + Hash, C: Clone> Tables<'a, T, C> {
    #[inline]
    pub(crate) fn new() -> Self {
        Self { tables: SmallVec::new(), has_on_all: false }
    }

    /// Adds the tables that `index` has for `event`.
    #[inline]
    pub(crate) fn find(&mut self, index: &'a Index<T, C>, event: &EventInfo) {
        self.find_typed(index, event);
        self.add(index.any_event.as_ref());
    }

    /// The same, but for the table of `bind_any`, which hears no query.
    #[inline]
    pub(crate) fn find_typed(&mut self, index: &'a Index<T, C>, event: &EventInfo) {
        self.add(index.by_event.get(event.id));
        if !event.parents().is_empty() {
            self.add_ancestors(index, event);
        }
    }

    fn add_ancestors(&mut self, index: &'a Index<T, C>, event: &EventInfo) {
        for parent in event.parents() {
            self.add(index.by_event.get(parent.id));
            if !parent.parents().is_empty() {
                self.add_ancestors(index, parent);
            }
        }
    }

    #[inline]
    fn add(&mut self, table: Option<&'a EventTable<T, C>>) {
        if let Some(table) = table {
            self.has_on_all |= table.on_all.is_some();
            self.tables.push(table);
        }
    }

    /// Whether nothing has ever listened for the event.
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    pub(crate) fn has_handlers(&self) -> bool {
        self.has_on_all || self.tables.iter().any(|table| !table.by_target.is_empty())
    }

    /// The lists on `target`, or with `None` on all, each with the event type that its handlers take.
    #[inline]
    pub(crate) fn lists(
        &self,
        target: Option<T>,
    ) -> impl Iterator<Item = (&'static EventInfo, &'a HandlerList<C>)> + Clone {
        self.tables.iter().filter_map(move |table| Some((table.event, table.list(target)?)))
    }
}
