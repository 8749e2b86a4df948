//! The state of one event in flight.

use core::fmt;

use super::timeline::Time;
use crate::chain::Site;
use crate::engine::run::reroute::RerouteStatus;
use crate::engine::run::route::Route;
use crate::engine::{Engine, Registry, Stack};
use crate::event::EventStatus;
use crate::order::Position;
use crate::registry::HandlerRef;
use crate::{Binding, Cx, EventInfo, HandlerResult, World};

/// An event in flight, with all that it acts on.
pub(crate) struct Frame<'a, W: World> {
    pub(crate) engine: &'a mut Engine<W>,
    pub(crate) world: &'a mut W,
    pub(crate) stack: &'a Stack<'a, W>,
    pub(crate) progress: Progress<W::Target>,
}

/// A frame, as it is lent to the user's code. A [`Cx`] is this and the event's type.
pub struct Access<'a, W: World> {
    pub(crate) world: &'a mut W,
    pub(crate) engine: &'a mut Engine<W>,
    pub(crate) stack: &'a Stack<'a, W>,
    pub(crate) progress: &'a mut Progress<W::Target>,
}

/// How far an event has come.
pub(crate) struct Progress<T> {
    pub(crate) status: EventStatus,
    pub(crate) caller: Caller,
    /// Where it was fired, or `None` if it was dispatched.
    pub(crate) source: Option<T>,
    /// Any targets from `.to` lie between its base and its route.
    pub(crate) route: Route,
    pub(crate) reroute: RerouteStatus,
    /// The step that is running, or that last ran anything.
    pub(crate) position: Position,
    /// Whether targets are being visited: before execution, or after a reroute.
    pub(crate) is_collecting: bool,
    /// Whether it has tasks in the queue.
    pub(crate) has_tasks: bool,
    /// Whether `order_by` has sorted it.
    pub(crate) is_ordered: bool,
    /// Whether a handler with `before` or `after` has had a turn.
    pub(crate) is_constrained: bool,
    /// Whether each call has more to do: the event is traced, or has `tag` fields.
    pub(crate) is_inspected: bool,
    /// Whether it has ended without an error or a panic.
    pub(crate) has_succeeded: bool,
    /// Its next task in the queue.
    pub(crate) next_task: usize,
    /// When its latest call began. This also tells its calls apart.
    pub(crate) call: Time,
    /// The call that aborted it, if one has.
    pub(crate) aborted_by: Time,
    pub(crate) base: StackBase,
}

/// The engine's state when an event began. What is above or after this belongs to the event.
#[derive(Clone, Copy)]
pub(crate) struct StackBase {
    pub(crate) routes: usize,
    pub(crate) tasks: usize,
    pub(crate) fingerprints: usize,
    pub(crate) time: Time,
}

/// An event, and the code that is acting on it.
pub(crate) struct Caller {
    pub(crate) event: &'static EventInfo,
    pub(crate) sent_at: Site,
    pub(crate) origin: Origin,
}

/// On whose behalf code runs. A callback inherits it from whatever queued it.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    /// The code that sent the event.
    Sender,
    /// A handler whose target was one of the event's own, when that target was visited.
    Direct(HandlerRef),
    /// A handler on an observer, on a parent, or on all.
    Observer(HandlerRef),
    /// The event's own rule, by the number of its `OwnStep`.
    Rule(u32),
}

impl Origin {
    #[inline]
    pub(crate) fn handler(&self) -> Option<&HandlerRef> {
        if let Self::Direct(handler) | Self::Observer(handler) = self {
            Some(handler)
        } else {
            None
        }
    }

    #[inline]
    pub(crate) fn priority(&self) -> i32 {
        self.handler().map_or(0, |handler| handler.priority)
    }

    pub(crate) fn binding<W: World>(&self, registry: &Registry<W>) -> Option<Binding> {
        Some(registry.entry(self.handler()?.slot).id)
    }

    pub(crate) fn target<W: World>(&self, registry: &Registry<W>) -> Option<W::Target> {
        registry.target(self.handler()?)
    }

    pub(crate) fn holder<W: World>(&self, registry: &Registry<W>) -> Option<W::Target> {
        registry.holder(self.handler()?.slot)
    }
}

impl<T> Progress<T> {
    /// The handler whose turn it is.
    #[inline]
    pub(crate) fn handler(&self) -> &HandlerRef {
        self.caller.origin.handler().expect("it is a handler's turn")
    }
}

impl<W: World> Frame<'_, W> {
    #[inline]
    pub(crate) fn access(&mut self) -> Access<'_, W> {
        let Self { world, engine, stack, progress } = self;
        Access { world, engine, stack, progress }
    }
}

impl<W: World> Access<'_, W> {
    /// Hands `event` and a [`Cx`] to a handler, rule or callback.
    #[inline]
    pub fn call_with<E: ?Sized, R: HandlerResult>(
        &mut self,
        event: &mut E,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R,
    ) -> crate::Result {
        f(event, &mut Cx::new(self)).into_result()
    }
}

impl<W: World> fmt::Debug for Access<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Access").field("event", self.progress.caller.event).finish_non_exhaustive()
    }
}
