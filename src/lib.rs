#![doc = include_str!("../README.md")]
#![no_std]
#![warn(missing_docs)]

pub use seh_core::*;
pub use seh_derive::{Event, listener};

/// The names that most programs need: `use seh::prelude::*;`.
///
/// It leaves out [`Error`] and [`Result`], so as not to shadow yours.
pub mod prelude {
    pub use crate::{
        AnyEvent, Binding, Cx, Event, EventIn, Filter, Hub, Is, Outcome, Scope, World, all, any,
        is, tag,
    };
}
