//! The engine of Seh: events, bindings, filters and dispatch. Depend on `seh`, which re-exports
//! all of this together with the macros.

#![no_std]
#![warn(missing_docs)]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;

// What an event is, and how to pick one out.
mod event;
mod filter;
mod tag;
mod world;

// What is bound.
mod binding;
mod handler;
mod listener;

// Dispatch, and what it hands back.
mod chain;
mod dispatch;
mod error;
mod limits;
mod outcome;

// The ways in.
mod cx;
mod hub;
mod prepare;
mod scope;

// Built on the rest.
#[cfg(feature = "bevy_0_20")]
pub mod bevy_0_20;
#[cfg(feature = "catalogue")]
pub mod catalogue;
#[cfg(feature = "serde")]
pub mod save;
pub mod trace;

mod support;

/// Not public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::support::*;
}

pub use binding::{Accepts, Binder, Binding, BindingInfo, Unconditional};
pub use chain::{Chain, Link};
pub use cx::Cx;
pub use error::{Error, Result};
pub use event::{AnyEvent, Event, EventIn, EventInfo, Is, Stage, StageInfo, Subject};
pub use filter::{Filter, all, any, is, tag};
pub use handler::HandlerResult;
pub use hub::Hub;
pub use limits::Limits;
pub use listener::Listener;
pub use outcome::Outcome;
pub use prepare::Prepared;
pub use scope::Scope;
pub use tag::Tag;
pub use world::World;
