//! What a world is told, so that it can host code which it does not trust.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::error::Error;

use crate::{Binding, EventInfo};

/// A handler's error, for [`World::answer_failure`](crate::World::answer_failure). `T` is the
/// world's type of id.
#[derive(Debug)]
#[non_exhaustive]
pub struct Failure<T> {
    /// What the handler, or a callback that it queued, returned.
    pub error: Box<dyn Error + Send + Sync>,
    /// The handler's binding.
    pub binding: Binding,
    /// That binding's target or, after `on_all`, its last owner.
    pub holder: Option<T>,
    /// From [`key`](crate::Binder::key).
    pub key: Option<Arc<str>>,
    /// From [`setup`](crate::Binder::setup).
    pub setup: Option<Arc<str>>,
    /// The type of the event that was running.
    pub event: &'static EventInfo,
}

/// What to do about a [`Failure`]. Whatever the handler did before it failed stays done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
pub enum Recovery {
    /// End the event with the error.
    #[default]
    Fail,
    /// Drop the error, and go on with the next handler.
    Continue,
    /// Drop the error, end the binding, and go on with the next handler.
    Disconnect,
}

/// When [`World::watch_event`](crate::World::watch_event) is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Moment {
    /// How many events this one is nested in. It is 0 for an outermost or a deferred event.
    pub depth: usize,
    /// `None` as the event is sent, and then how it has ended.
    pub ending: Option<Ending>,
}

/// How an event has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ending {
    /// It ran to its finish, even if it was stopped.
    Done,
    /// It was vetoed.
    Aborted,
    /// It was [replaced](crate::Cx::replace) by another event.
    Replaced,
    /// It ended in an error.
    Failed,
}
