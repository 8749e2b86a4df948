//! The events and saveable listeners that are linked into the program.
//!
//! It lets text name types: in a [`Filter`](crate::Filter) kept in a data file, and in a save.
//! Dispatch never uses it. Generic types are not in it, nor is a crate that the program depends on
//! but never mentions; `use that_crate as _;` links one in.
//!
//! ```
//! use seh::catalogue;
//!
//! /// Someone is hurt.
//! #[derive(seh::Event)]
//! #[event(stages(Modify, Apply))]
//! struct Wound;
//!
//! let wound = catalogue::event("Wound")?;
//! assert_eq!((wound.docs(), wound.stages().len()), ("Someone is hurt.", 2));
//!
//! let typo = catalogue::event("Wuond").unwrap_err();
//! assert!(typo.to_string().contains("did you mean `Wound`?"));
//! # Ok::<(), catalogue::LookupError>(())
//! ```

#[cfg(feature = "serde")]
mod listener;
mod lookup;
mod mermaid;
mod parse;

use alloc::format;
use alloc::vec::Vec;

#[cfg(feature = "serde")]
pub use listener::{ListenerInfo, listeners};
pub use lookup::LookupError;
pub use mermaid::mermaid;
pub use parse::{MAX_FILTER_DEPTH, ParseFilterError};

use crate::EventInfo;
use crate::chain::Line;
use crate::support::LinkedEvent;

fn linked() -> impl Iterator<Item = &'static EventInfo> {
    inventory::iter::<LinkedEvent>.into_iter().map(|linked| linked.0)
}

/// Every linked event that is not generic, ordered by name, then by where it is declared.
#[must_use]
pub fn events() -> Vec<&'static EventInfo> {
    let mut events: Vec<_> = linked().collect();
    events.sort_by_key(|event| (event.name(), event.module(), event.declared.site));
    events
}

/// The event called `name`. Put the end of its module's path in front, as in `combat::Damage`, to
/// choose between two of one name.
///
/// # Errors
///
/// If no linked event has that name, or more than one has.
pub fn event(name: &str) -> Result<&'static EventInfo, LookupError> {
    let (module, bare) = name.rsplit_once("::").unwrap_or(("", name));
    let in_module = |event: &EventInfo| {
        let outer = event.module().strip_suffix(module);
        module.is_empty() || outer.is_some_and(|outer| outer.is_empty() || outer.ends_with("::"))
    };
    lookup::only(
        "event",
        name,
        linked().filter(|event| event.name() == bare && in_module(event)).collect(),
        |event| format!("{}::{event} at {}", event.module(), Line(event.declared.site)),
        linked().map(EventInfo::name),
    )
}

/// Whether another linked event has `event`'s name, so that text must give its module too.
pub(crate) fn shares_name(event: &EventInfo) -> bool {
    linked().any(|other| other.name() == event.name() && other != event)
}
