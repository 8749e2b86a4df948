//! A description of one binding, for listing.

use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::panic::Location;

use super::{ANY_EVENT, BindOptions, BindingEntry, Flags, Listing, Registry, Slot};
use crate::trace::Phase;
use crate::{Binding, EventInfo, Filter, World};

/// A binding and its options, from [`Hub::bindings`](crate::Hub::bindings). For a listener, these
/// are the options that it was attached with, not those of its methods.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BindingInfo<T> {
    /// Its id.
    pub binding: Binding,
    /// Where it is bound. `None` for `on_all`.
    pub target: Option<T>,
    /// The event that its closure takes. `None` for `bind_any` and for a listener.
    pub event: Option<&'static EventInfo>,
    /// The name of its listener's type, if it is not a closure.
    pub listener: Option<String>,
    /// From [`key`](crate::Binder::key).
    pub key: Option<Arc<str>>,
    /// From [`setup`](crate::Binder::setup).
    pub setup: Option<Arc<str>>,
    /// The last of its `owners`.
    pub owner: Option<T>,
    /// From [`priority`](crate::Binder::priority).
    pub priority: i32,
    /// From [`once`](crate::Binder::once).
    pub once: bool,
    /// From [`direct`](crate::Binder::direct).
    pub direct: bool,
    /// From [`fallback`](crate::Binder::fallback).
    pub fallback: bool,
    /// From [`from`](crate::Binder::from).
    pub source: Option<T>,
    /// From [`when`](crate::Binder::when).
    pub filter: Option<Filter>,
    /// Where it was bound, attached or loaded.
    pub site: &'static Location<'static>,
    /// From [`owned_by`](crate::Binder::owned_by), in the order given.
    pub owners: Vec<T>,
    /// How many [`suspend`](crate::Hub::suspend)s still wait for their `resume`.
    pub suspensions: u32,
    /// Its closure, or each `#[on]` of its listener in order.
    pub handlers: Vec<HandlerInfo>,
}

/// What one of a binding's handlers hears, and when it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct HandlerInfo {
    /// The event that it takes. `None` if it takes any event.
    pub event: Option<&'static EventInfo>,
    /// The part of that event's life in which it runs.
    pub phase: Phase,
    /// Its total priority: its binding's, plus its method's.
    pub priority: i32,
}

impl<W: World, C: Clone, L: Clone> Registry<W, C, L> {
    pub(crate) fn info(&self, slot: Slot) -> BindingInfo<W::Target> {
        let &BindingEntry { id, target, site, .. } = self.entry(slot);
        let handlers = Vec::from_iter((0..self.handler_count(slot)).map(|nth| {
            let Listing { event, position, handler, .. } = self.listing(slot, nth);
            let (phase, priority) = (position.phase(event), handler.priority);
            HandlerInfo { event: (event != ANY_EVENT).then_some(event), phase, priority }
        }));
        let names = self.data_of(slot).and_then(|data| data.names);
        let none = BindOptions::default();
        let options = self.options(slot).unwrap_or(&none);
        BindingInfo {
            binding: id,
            target,
            event: if names.is_none() { handlers[0].event } else { None },
            listener: names.map(|names| names.name().to_string()),
            key: options.key.clone(),
            setup: options.setup.clone(),
            owner: options.owners.last().copied(),
            priority: self.priority(slot),
            once: options.flags.contains(Flags::ONCE),
            direct: options.flags.contains(Flags::DIRECT),
            fallback: options.flags.contains(Flags::FALLBACK),
            source: options.source,
            filter: options.conditions.filter.clone(),
            site,
            owners: options.owners.to_vec(),
            suspensions: self.suspensions(id),
            handlers,
        }
    }
}
