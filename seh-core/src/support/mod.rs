//! What generated code names. None of it is public API: it changes with `seh-derive`, whose
//! version is pinned to this crate's.

mod checked;
mod fields;
mod functions;
mod invariants;
mod lineage;
mod paths;
mod placement;
mod pointer;
mod register;
mod tags;

pub use alloc::vec::Vec;

pub use self::checked::*;
pub use self::fields::*;
pub use self::functions::*;
pub use self::invariants::*;
pub use self::lineage::*;
pub use self::paths::*;
pub use self::placement::*;
pub use self::pointer::*;
pub use self::register::*;
pub use self::tags::*;
pub use crate::engine::{Access, HostHooks};
pub use crate::event::tag::ErasedTag;
pub use crate::event::{Anchor, Declaration, Here, InheritsOnce, Place, Step, Via, Way};
pub use crate::listener::{Call, Method};
