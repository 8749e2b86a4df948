//! Finds the handlers that hear an event: by event type, then by target.

pub(super) mod list;
pub(super) mod pending;
mod probe_map;

use core::any::TypeId;
use core::hash::Hash;

use self::probe_map::ProbeMap;
use crate::order::TurnKey;
use crate::registry::{Handler, HandlerList, HandlerRef};
use crate::{AnyEvent, EventInfo, Subject};

/// What `bind_any` is filed under.
pub(crate) const ANY_EVENT: &EventInfo = <dyn AnyEvent>::__KIND;

/// The part of the registry that a dispatch borrows. It does not change while an event runs.
#[derive(Clone)]
pub(crate) struct Index<T, C> {
    by_event: ProbeMap<TypeId, EventTable<T, C>>,
    any_event: Option<EventTable<T, C>>,
}

/// The handlers for one event type.
#[derive(Clone)]
pub(crate) struct EventTable<T, C> {
    event: &'static EventInfo,
    by_target: ProbeMap<T, HandlerList<C>>,
    on_all: Option<HandlerList<C>>,
}

/// The tables whose handlers hear one event, found once for its whole route.
pub(crate) struct Tables<'a, T, C> {
    index: &'a Index<T, C>,
    pub(crate) event: &'a EventInfo,
    own: Option<&'a EventTable<T, C>>,
    /// Few events have more ancestors than this one. The others' are looked up for each target.
    first_parent: Option<&'a EventTable<T, C>>,
}

/// How many lists one target has that hear an event.
pub(crate) enum Lists<'a, C> {
    None,
    /// With the event type that its handlers take.
    One(&'a EventInfo, &'a HandlerList<C>),
    Several,
}

impl<T: Copy + Eq + Hash, C: Clone> EventTable<T, C> {
    fn new(event: &'static EventInfo) -> Self {
        Self { event, by_target: ProbeMap::new(), on_all: None }
    }

    /// The handlers on `target`, or with `None`, on all.
    #[inline(always)]
    pub(crate) fn list(&self, target: Option<T>) -> Option<&HandlerList<C>> {
        match target {
            Some(target) => self.by_target.get(target),
            None => self.on_all.as_ref(),
        }
    }

    #[inline(always)]
    fn offer<'a>(
        table: Option<&'a Self>,
        target: Option<T>,
        each: &mut impl FnMut(&'static EventInfo, &'a HandlerList<C>),
    ) {
        if let Some(table) = table
            && let Some(list) = table.list(target)
        {
            each(table.event, list);
        }
    }

    pub(crate) fn insert(
        &mut self,
        target: Option<T>,
        handler: Handler<C>,
        key_of: impl Fn(&Handler<C>) -> TurnKey,
    ) {
        match (self.list_mut(target), target) {
            (Some(list), _) => list.insert(handler, key_of),
            (None, Some(target)) => _ = self.by_target.insert(target, HandlerList::One(handler)),
            (None, None) => self.on_all = Some(HandlerList::One(handler)),
        }
    }

    fn list_mut(&mut self, target: Option<T>) -> Option<&mut HandlerList<C>> {
        match target {
            Some(target) => self.by_target.get_mut(target),
            None => self.on_all.as_mut(),
        }
    }

    /// Takes out the handler that takes `turn`, as a list for the caller to drop.
    pub(crate) fn remove(
        &mut self,
        target: Option<T>,
        turn: &HandlerRef,
        key: TurnKey,
    ) -> Option<HandlerList<C>> {
        let list = self.list_mut(target)?;
        match target {
            _ if !list.is_only(turn) => list.remove(turn, key).map(HandlerList::One),
            Some(target) => self.by_target.remove(target),
            None => self.on_all.take(),
        }
    }
}

impl<T: Copy + Eq + Hash, C: Clone> Index<T, C> {
    pub(crate) fn new() -> Self {
        Self { by_event: ProbeMap::new(), any_event: None }
    }

    #[inline(always)]
    pub(crate) fn tables<'a>(&'a self, event: &'a EventInfo) -> Tables<'a, T, C> {
        let own = self.by_event.get(event.id);
        let first_parent = match event.parents() {
            [parent, ..] => self.by_event.get(parent.id),
            [] => None,
        };
        Tables { index: self, event, own, first_parent }
    }

    /// Apart from the parents, since the optimiser cannot unroll a recursion.
    fn offer_ancestors<'a>(
        &'a self,
        heir: &EventInfo,
        target: Option<T>,
        each: &mut impl FnMut(&'static EventInfo, &'a HandlerList<C>),
    ) {
        for parent in heir.parents() {
            EventTable::offer(self.by_event.get(parent.id), target, each);
            self.offer_ancestors(parent, target, each);
        }
    }

    pub(crate) fn table(&self, event: &EventInfo) -> Option<&EventTable<T, C>> {
        if event == ANY_EVENT { self.any_event.as_ref() } else { self.by_event.get(event.id) }
    }

    pub(crate) fn table_mut(&mut self, event: &'static EventInfo) -> &mut EventTable<T, C> {
        if event == ANY_EVENT {
            return self.any_event.get_or_insert_with(|| EventTable::new(event));
        }
        self.by_event.get_or_insert_with(event.id, || EventTable::new(event))
    }
}

impl<'a, T: Copy + Eq + Hash, C: Clone> Tables<'a, T, C> {
    /// Calls `each` with every list on `target`, or with `None`, on all, that hears the event: its
    /// own, its ancestors', and the one for any event.
    #[inline(always)]
    pub(crate) fn for_each_list(
        &self,
        target: Option<T>,
        mut each: impl FnMut(&'static EventInfo, &'a HandlerList<C>),
    ) {
        EventTable::offer(self.own, target, &mut each);
        self.for_each_inherited_list(target, &mut each);
    }

    #[inline(always)]
    fn for_each_inherited_list(
        &self,
        target: Option<T>,
        each: &mut impl FnMut(&'static EventInfo, &'a HandlerList<C>),
    ) {
        for (nth, parent) in self.event.parents().iter().enumerate() {
            let table =
                if nth == 0 { self.first_parent } else { self.index.by_event.get(parent.id) };
            EventTable::offer(table, target, each);
            if !parent.parents().is_empty() {
                self.index.offer_ancestors(parent, target, each);
            }
        }
        EventTable::offer(self.index.any_event.as_ref(), target, each);
    }

    /// The same lists, in brief.
    #[inline(always)]
    pub(crate) fn lists(&self, target: T) -> Lists<'a, C> {
        let target = Some(target);
        let mut found = self.own.and_then(|table| table.list(target));
        let (mut found_for, mut is_several) = (self.event, false);
        self.for_each_inherited_list(target, &mut |heard, list| {
            is_several |= found.replace(list).is_some();
            found_for = heard;
        });
        match found {
            None => Lists::None,
            Some(_) if is_several => Lists::Several,
            Some(list) => Lists::One(found_for, list),
        }
    }

    #[inline(always)]
    pub(crate) fn has_on_all(&self) -> bool {
        let mut has_any = false;
        self.for_each_list(None, |_, _| has_any = true);
        has_any
    }
}

impl<T, C> Clone for Tables<'_, T, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, C> Copy for Tables<'_, T, C> {}
