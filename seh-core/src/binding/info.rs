//! A description of one binding, for listing.

use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::panic::Location;

use super::{Binding, Flags, View};
use crate::{AnyEvent, EventInfo, Filter, Subject, World};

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
    /// From [`owned_by`](crate::Binder::owned_by).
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
}

impl<W: World> View<'_, W> {
    /// The bindings on `target`, oldest first.
    pub(crate) fn list(&self, target: Option<W::Target>) -> Vec<BindingInfo<W::Target>> {
        let tied = self.tied_to(target).into_iter().map(|binding| self.info(binding));
        tied.filter(|info| info.target == target).collect()
    }

    /// Every binding, oldest first.
    pub(crate) fn list_all(&self) -> Vec<BindingInfo<W::Target>> {
        self.all().into_iter().map(|binding| self.info(binding)).collect()
    }

    fn info(&self, binding: Binding) -> BindingInfo<W::Target> {
        let (terms, entry) = self.describe(binding);
        let listener = self.table.listeners.get(&binding).map(|it| it.cell.name().to_string());
        let takes_one_event = listener.is_none() && entry.plan.kind != <dyn AnyEvent>::__KIND;
        BindingInfo {
            binding,
            target: terms.target,
            event: takes_one_event.then_some(entry.plan.kind),
            listener,
            key: terms.key,
            setup: terms.setup,
            owner: terms.owner,
            priority: terms.priority,
            once: terms.flags.contains(Flags::ONCE),
            direct: terms.flags.contains(Flags::DIRECT),
            fallback: terms.flags.contains(Flags::FALLBACK),
            source: terms.source,
            filter: terms.conditions.filter,
            site: entry.site,
        }
    }
}
