//! The events and saveable listeners that are linked into the program.
//!
//! It lets text name types: in a [`Filter`](crate::Filter) or a [`Hook`] in a data file, and in a save.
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

mod event;
mod hook;
#[cfg(feature = "serde")]
mod listener;
mod lookup;
mod mermaid;
mod parse;

pub use crate::listener::Hook;
pub(crate) use event::shares_name;
pub use event::{event, events};
#[cfg(feature = "serde")]
pub(crate) use event::{is_linked, path, saved_event};
pub use hook::ParseHookError;
#[cfg(feature = "serde")]
pub use listener::{ListenerInfo, listeners};
pub use lookup::LookupError;
pub use mermaid::mermaid;
#[cfg(feature = "serde")]
pub(crate) use parse::parse_filter;
pub use parse::{MAX_FILTER_DEPTH, ParseFilterError};
