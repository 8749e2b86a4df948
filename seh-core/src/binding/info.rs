//! A description of one binding, for listing.

use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::panic::Location;

use super::{Binding, Flags, View};
use crate::{AnyEvent, EventInfo, Subject, World};

/// One of a target's bindings, from [`Hub::bindings`](crate::Hub::bindings).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BindingInfo<T> {
    /// Its id.
    pub binding: Binding,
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
    /// Where it was bound, attached or loaded.
    pub site: &'static Location<'static>,
}

impl<W: World> View<'_, W> {
    /// The bindings on `target`, oldest first.
    pub(crate) fn list(&self, target: Option<W::Target>) -> Vec<BindingInfo<W::Target>> {
        let info = |binding| {
            let (terms, entry) = self.describe(binding);
            let listener = self.table.listeners.get(&binding).map(|it| it.cell.name().to_string());
            let takes_one_event = listener.is_none() && entry.plan.kind != <dyn AnyEvent>::__KIND;
            (terms.target == target).then(|| BindingInfo {
                binding,
                event: takes_one_event.then_some(entry.plan.kind),
                listener,
                key: terms.key,
                setup: terms.setup,
                owner: terms.owner,
                priority: terms.priority,
                once: terms.flags.contains(Flags::ONCE),
                site: entry.site,
            })
        };
        self.tied_to(target).into_iter().filter_map(info).collect()
    }
}
