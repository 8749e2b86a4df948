//! Typed, staged, synchronous events, for effects that interact without knowing of each other.
//!
//! An event first *collects*: it visits everyone who can see it, and each may veto it or queue
//! work. Then it *executes* that work, stage by stage. So the shield below acts before the blow
//! lands, whenever it was bound.
//!
//! ```
//! use seh::prelude::*;
//!
//! struct Arena {
//!     hp: [i32; 2],
//! }
//!
//! impl World for Arena {
//!     type Target = usize;
//! }
//!
//! #[derive(Event)]
//! #[event(world = Arena, stages(Modify, Apply(run = apply)))]
//! struct Damage {
//!     #[event(target)]
//!     to: usize,
//!     amount: i32,
//! }
//!
//! fn apply(hit: &mut Damage, cx: &mut Cx<Damage, Arena>) {
//!     cx.world.hp[hit.to] -= hit.amount;
//! }
//!
//! let (mut hub, mut arena) = (Hub::<Arena>::new(), Arena { hp: [40, 40] });
//!
//! // Fighter 0 has a shield, and fighter 1 dodges once.
//! hub.on(0).at(DamageStage::Modify, |hit, _| hit.amount -= 12);
//! hub.on(1).once().bind(|_: &mut Damage, cx| cx.abort());
//!
//! hub.dispatch(&mut arena, Damage { to: 0, amount: 30 })?;
//! assert!(hub.dispatch(&mut arena, Damage { to: 1, amount: 30 })?.is_aborted());
//! assert_eq!(arena.hp, [22, 40]);
//! # Ok::<(), seh::Error>(())
//! ```
//!
//! New here? Read the [tutorial](manual::tutorial), and keep the [glossary](manual::glossary) at
//! hand. The rest of the [`manual`] is for looking things up.
//!
//! # The main types
//!
//! | To | Use |
//! |---|---|
//! | Describe your state, and who sees whose events | [`World`] |
//! | Declare an event | [`#[derive(Event)]`](derive@Event) |
//! | Hold the handlers, and send events | [`Hub`] |
//! | Bind a handler, with options | [`Binder`], from [`Hub::on`] |
//! | Declare an effect that has state | [`#[seh::listener]`](macro@listener) |
//! | Act from inside a handler | [`Cx`] |
//! | Ask what would happen, and why | [`Hub::query`], [`Hub::explain`], [`QueryCx`], [`ReadScope`] |
//! | Handle effects whose types are not known | [`AnyListener`], [`Hub::listeners_as`] |
//! | Select events by type or tag | [`Filter`] |
//! | Add targets, tags or callbacks to one event | [`Prepared`], from [`Hub::prepare`] |
//! | Ask a player in mid-event, or undo on failure | [`Cx::choose`], [`Hub::attempt`] |
//! | Learn what happened, and why | [`Outcome`], [`Error`], [`trace`] |
//!
//! The crate is `no_std`, and has no `unsafe` of its own. Saving, Bevy and `tracing` are optional
//! [features](manual::ecosystem#features).
//!
//! # Goals
//!
//! Where they conflict, correct and repeatable results come first, then an engine that is easy to
//! read, then [speed](manual::performance).

#![no_std]
#![warn(missing_docs)]

// All of the engine is exported, but only what is named below is listed in the docs. That leaves out
// the helpers that appear in bounds alone: `Accepts`, `Subject`, `Unconditional` and
// `UnlessAborted`.
#[doc(hidden)]
pub use seh_core::*;

#[cfg(feature = "bevy_0_20")]
pub use seh_core::bevy_0_20;
#[cfg(feature = "catalogue")]
pub use seh_core::catalogue;
#[cfg(feature = "serde")]
pub use seh_core::save;
pub use seh_core::{
    Adjustment, AnyEvent, AnyListener, Attempt, Binder, Binding, BindingInfo, Chain, Choice, Cx,
    Ending, Error, Event, EventIn, EventInfo, Explanation, Failure, Filter, HandlerInfo,
    HandlerResult, Hub, Is, Limits, Link, Listener, Moment, Outcome, Pending, Prepared, QueryCx,
    QueryIn, ReadScope, Recovery, Result, Scope, Stage, StageInfo, Tag, Waiting, World, all, any,
    is, tag, trace,
};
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

/// The manual: a tutorial, then one page for each topic.
///
/// Start with the [tutorial](manual::tutorial). [Dispatch](manual::dispatch) says exactly what runs
/// when, and [recipes](manual::recipes) shows the common effects. A path such as
/// `examples/checkout.rs` names a file in Seh's repository.
// `tests/manual` runs the pages' code, since most blocks are parts of a longer program.
#[cfg(all(doc, not(doctest)))]
pub mod manual {
    seh_derive::__manual!();
}
