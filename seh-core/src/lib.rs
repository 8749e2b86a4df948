//! The engine of Seh: events, bindings, filters and dispatch. Depend on `seh`, which re-exports
//! all of this together with the macros.

#![no_std]
#![warn(missing_docs)]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;

// Descriptions.
mod binding;
mod chain;
mod choice;
mod error;
mod event;
mod exposure;
mod hash;
mod limits;
mod outcome;
mod plugins;
pub mod trace;
mod world;

// What runs before what.
mod order;

// What is bound.
mod registry;

// The engine, and what it hands to the user's code.
mod engine;
mod listener;
mod query;

// What a program calls.
mod api;

// Built on the rest.
#[cfg(feature = "bevy_0_20")]
pub mod bevy_0_20;
#[cfg(feature = "catalogue")]
pub mod catalogue;
#[cfg(feature = "serde")]
pub mod save;

mod support;

/// Not public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::support::*;
}

pub use api::{
    Accepts, Attempt, Binder, Cx, Hub, Pending, Prepared, Scope, Unconditional, UnlessAborted,
};
pub use binding::Binding;
pub use chain::{Chain, Link};
pub use choice::Choice;
pub use engine::{HandlerResult, Waiting};
pub use error::{Error, Result};
pub use event::filter::{Filter, all, any, is, tag};
pub use event::tag::Tag;
pub use event::{AnyEvent, Event, EventIn, EventInfo, Is, Stage, StageInfo, Subject};
pub use limits::Limits;
pub use listener::{AnyListener, Listener};
pub use outcome::Outcome;
pub use plugins::{Ending, Failure, Moment, Recovery};
pub use query::{Adjustment, Explanation, QueryCx, QueryIn, ReadScope};
pub use registry::{BindingInfo, HandlerInfo};
pub use world::World;
