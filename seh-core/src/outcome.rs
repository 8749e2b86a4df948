//! What a dispatch hands back.

use core::fmt::{self, Debug};

use crate::event::EventStatus;
use crate::{AnyEvent, Event, Tag};

/// An event that has run its course, and what became of it.
///
/// ```
/// # use seh::prelude::*;
/// # struct Game;
/// # impl World for Game { type Target = u32; }
/// #[derive(Event)]
/// struct Attack;
///
/// #[derive(Debug, PartialEq)]
/// struct HolyGround;
///
/// let mut hub = Hub::<Game>::new();
/// hub.on_all().bind(|_: &mut Attack, cx| cx.abort_with(HolyGround));
///
/// let outcome = hub.dispatch(&mut Game, Attack)?;
/// assert!(outcome.is_aborted());
/// assert_eq!(outcome.reason(), Some(&HolyGround));
/// # Ok::<(), seh::Error>(())
/// ```
pub struct Outcome<E> {
    /// The event, as the handlers left it.
    pub event: E,
    pub(crate) status: EventStatus,
}

impl<E> Outcome<E> {
    /// Whether a handler aborted the event before its finish.
    #[must_use]
    pub fn is_aborted(&self) -> bool {
        self.status.is_aborted()
    }

    /// Whether a handler [replaced](crate::Cx::replace) the event with another. If so, it is
    /// aborted too.
    #[must_use]
    pub fn is_replaced(&self) -> bool {
        self.status.is_replaced()
    }

    /// Whether any binding's handler was called. The event's own rules do not count, and nor do
    /// callbacks from [`prepare`](crate::Hub::prepare).
    #[must_use]
    pub fn was_heard(&self) -> bool {
        self.status.was_heard()
    }

    /// Whether a handler stopped the event while it was collecting.
    #[must_use]
    pub fn is_stopped(&self) -> bool {
        self.status.is_stopped()
    }

    /// The first reason given to [`abort_with`](crate::Cx::abort_with), if it is an `R`. A string
    /// literal is a `&str`.
    #[must_use]
    pub fn reason<R: 'static>(&self) -> Option<&R> {
        self.status.reason()
    }

    /// That reason, whatever its type, to print.
    #[must_use]
    pub fn reason_debug(&self) -> Option<&dyn Debug> {
        self.status.reason_debug()
    }

    /// Whether the event carries the tag `value`, in a field or added to it.
    #[must_use]
    pub fn has_tag(&self, value: impl Tag) -> bool
    where
        E: Event,
    {
        self.status.has_tag(&value) || (&self.event as &dyn AnyEvent).erased_has_tag(&value)
    }

    /// The event's attribute of type `A`.
    #[must_use]
    pub fn attr<A: 'static>(&self) -> Option<&A> {
        self.status.attr()
    }

    /// Takes the event's attribute of type `A`.
    pub fn take_attr<A: 'static>(&mut self) -> Option<A> {
        self.status.take_attr()
    }
}

/// Needs no `E: Debug`, so that `unwrap_err` works on any dispatch.
impl<E: Event> Debug for Outcome<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outcome")
            .field("event", &(&self.event as &dyn AnyEvent))
            .field("aborted", &self.status.is_aborted())
            .field("reason", &self.reason_debug())
            .field("stopped", &self.status.is_stopped())
            .finish_non_exhaustive()
    }
}
