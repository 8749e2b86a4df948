//! What generated code names. None of it is public API: it changes with `seh-derive`, whose
//! version is pinned to this crate's.

mod checked;
mod fields;
mod functions;
mod holder;
mod hooks;
mod invariants;
mod lineage;
mod paths;
mod placement;
mod pointer;
mod queries;
mod register;
mod tags;

pub use alloc::vec::Vec;

pub use self::checked::*;
pub use self::fields::*;
pub use self::functions::*;
pub use self::holder::*;
pub use self::hooks::*;
pub use self::invariants::*;
pub use self::lineage::*;
pub use self::paths::*;
pub use self::placement::*;
pub use self::pointer::*;
pub use self::queries::*;
pub use self::register::*;
pub use self::tags::*;
pub use crate::engine::{Access, HostHooks, Targets};
pub use crate::event::tag::ErasedTag;
pub use crate::event::{
    Anchor, Declaration, Here, InheritsOnce, OrdinaryKind, ParentIn, Place, QueryKind, Step, Via,
    Way,
};
pub use crate::exposure::Cast;
pub use crate::listener::{Call, Hook, Method};
