//! The state of one event in flight.

use core::fmt;

use crate::chain::Site;
use crate::engine::code::listener::ListenerCode;
use crate::engine::run::route::Route;
use crate::engine::{Engine, Result, Stack};
use crate::order::Position;
use crate::outcome::EventStatus;
use crate::registry::HandlerRef;
use crate::{Cx, EventInfo, HandlerResult, World};

/// An event in flight, with all that it acts on.
#[repr(C)] // With `engine` first, a loop needs no register to find it.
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
    pub(crate) flags: FrameFlags,
    /// Whether targets are being visited: before execution, or after a reroute.
    pub(crate) is_collecting: bool,
    /// Whether it has tasks in the queue.
    pub(crate) has_tasks: bool,
    /// Whether `order_by` has sorted it.
    pub(crate) is_ordered: bool,
    /// The step that is running, or that last ran anything.
    pub(crate) position: Position,
    pub(crate) caller: Caller,
    /// Where it was fired, or `None` if it was dispatched.
    pub(crate) source: Option<T>,
    /// How many targets `.to` gave it.
    pub(crate) added_targets: usize,
    pub(crate) route: Route,
    /// Whether a handler that is no fallback has been called or queued, in the visit under way.
    pub(crate) is_answered: bool,
    /// Its next task in the queue.
    pub(crate) next_task: usize,
    /// The queue's clock when its latest callback was called.
    pub(crate) callback_began: u64,
    pub(crate) base: StackBase,
}

/// How high the engine's stacks were when an event began. What is above belongs to it.
#[derive(Clone, Copy, Default)]
pub(crate) struct StackBase {
    pub(crate) routes: usize,
    pub(crate) tasks: usize,
    pub(crate) fingerprints: u32,
    pub(crate) deferred: u32,
    pub(crate) fresh_handlers: u32,
}

bitflags::bitflags! {
    /// What is unusual about an event's course.
    #[derive(Clone, Copy)]
    pub(crate) struct FrameFlags: u8 {
        /// It replaces another event.
        const REPLACEMENT = 1;
        /// The target being visited has had its turn as an observer.
        const REVISITING = 1 << 1;
        const REROUTE_DUE = 1 << 2;
        const REROUTED = 1 << 3;
        const THIS_CALL_ABORTED = 1 << 4;
        const THIS_CALL_REROUTED = 1 << 5;
        const TRACED = 1 << 6;
        /// It has `tag` fields, which are noted before each call.
        const TAGGED = 1 << 7;

        const THIS_CALL = Self::THIS_CALL_ABORTED.bits() | Self::THIS_CALL_REROUTED.bits();
    }
}

/// An event, and the code that is acting on it.
pub(crate) struct Caller {
    pub(crate) event: &'static EventInfo,
    pub(crate) sent_at: Site,
    pub(crate) origin: Origin,
}

/// On whose behalf code runs. A callback inherits it from whatever queued it.
///
/// It is no enum, because building one copies the turn field by field: 8 instructions more. Its
/// layout lets a copy read each field as it was written, or the processor would stall.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Origin {
    /// A handler's turn. A rule keeps its place here, and the sender nothing.
    pub(crate) turn: HandlerRef,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Role {
    /// The code that sent the event.
    Sender,
    /// A handler on an observer or a parent, or on all.
    Observer,
    /// A handler whose target was one of the event's own, when it was visited.
    Direct,
    Rule,
}

impl Role {
    pub(crate) fn of_handler(is_direct: bool) -> Self {
        if is_direct { Self::Direct } else { Self::Observer }
    }
}

impl Origin {
    pub(crate) const SENDER: Self = Self { role: Role::Sender, turn: HandlerRef::NONE };

    /// The rule of the stage in `position`, or the `nth` to run in start or finish.
    #[inline]
    pub(crate) fn rule(Position(slot): Position, nth: u32) -> Self {
        Self { role: Role::Rule, turn: HandlerRef { slot, data: nth, ..HandlerRef::NONE } }
    }

    /// What [`rule`](Self::rule) was given, if this is one.
    pub(crate) fn as_rule(&self) -> Option<(Position, u32)> {
        (self.role == Role::Rule).then_some((Position(self.turn.slot), self.turn.data))
    }

    /// Its turn, if it is a handler.
    #[inline]
    pub(crate) fn turn(&self) -> Option<&HandlerRef> {
        matches!(self.role, Role::Observer | Role::Direct).then_some(&self.turn)
    }

    #[inline]
    pub(crate) fn priority(&self) -> i32 {
        self.turn.priority
    }
}

impl<T> Progress<T> {
    /// The turn of the handler that is running.
    #[inline]
    pub(crate) fn turn(&self) -> &HandlerRef {
        debug_assert!(self.caller.origin.turn().is_some());
        &self.caller.origin.turn
    }

    /// Vetoes the event.
    pub(crate) fn abort(&mut self) {
        if !self.status.is_aborted() {
            self.flags |= FrameFlags::THIS_CALL_ABORTED;
            self.status.abort();
        }
    }

    /// Whether the event was aborted before the running call began.
    pub(crate) fn was_aborted_earlier(&self) -> bool {
        self.status.is_aborted() && !self.flags.contains(FrameFlags::THIS_CALL_ABORTED)
    }

    /// Ends the event, but for what waits for its abort.
    pub(crate) fn replace(&mut self) {
        self.abort();
        self.status.replace();
    }
}

impl<W: World> Frame<'_, W> {
    pub(crate) fn access(&mut self) -> Access<'_, W> {
        let Self { world, engine, stack, progress } = self;
        Access { world, engine, stack, progress }
    }

    /// Runs the user's code.
    #[inline(always)]
    pub(crate) fn lend(
        &mut self,
        call: impl FnOnce(&mut Access<'_, W>) -> crate::Result,
    ) -> Result {
        call(&mut self.access()).map_err(|error| self.blame(error))
    }

    /// The same, for the running handler, whose `code` nested events can meanwhile read.
    #[inline]
    pub(crate) fn lend_sharing(
        &mut self,
        code: &dyn ListenerCode<W>,
        call: impl FnOnce(&mut Access<'_, W>) -> crate::Result,
    ) -> Result {
        let stack = &self.stack.sharing(self.progress.turn().data, code);
        call(&mut Access { stack, ..self.access() }).map_err(|error| self.blame(error))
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
