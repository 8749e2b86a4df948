//! One handler: a closure, or one `#[on]` of a listener.

use alloc::sync::Arc;
use core::{fmt, slice};

use super::{DataKey, ListenerNames, Slot};
use crate::event::Step;
use crate::order::{Position, QueueKey, TurnKey};
use crate::{Binding, EventInfo};

bitflags::bitflags! {
    /// Which options a handler has, so that an event looks up only those.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Flags: u16 {
        const ONCE = 1;
        const DIRECT = 1 << 1;
        const FALLBACK = 1 << 2;
        /// It has `from`.
        const SOURCED = 1 << 3;
        /// It has `when`.
        const FILTERED = 1 << 4;
        /// It has `only_if` or `holder_is`.
        const TESTED = 1 << 5;
        const UNLESS_ABORTED = 1 << 6;
        /// It has `before` or `after`.
        const CONSTRAINED = 1 << 7;
        /// It hears events wherever they are sent: it has `on_all`, or `#[on(all)]`.
        const GLOBAL = 1 << 8;
        /// A method that takes `&mut self`.
        const EXCLUSIVE = 1 << 9;
        /// Its binding was suspended when the index was last brought up to date.
        const SUSPENDED = 1 << 10;

        /// The options that are looked at when a handler takes its turn in collecting.
        const CHECKED_AT_TURN = Self::DIRECT.bits() | Self::FALLBACK.bits() | Self::SOURCED.bits()
            | Self::FILTERED.bits() | Self::SUSPENDED.bits() | Self::CONSTRAINED.bits();
        /// The options that can deny a handler its call.
        const CHECKED_AT_CALL = Self::TESTED.bits() | Self::UNLESS_ABORTED.bits();
    }
}

impl Flags {
    /// Where the index lists a handler with these flags, if its binding is on `target`.
    pub(super) fn listed_on<T>(self, target: Option<T>) -> Option<T> {
        target.filter(|_| !self.contains(Self::GLOBAL))
    }
}

/// What a handler hears, and when it runs, apart from its binding's options.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HandlerSpec {
    pub(crate) event: &'static EventInfo,
    /// When it runs in that event.
    pub(crate) position: Position,
    pub(crate) priority: i32,
    pub(crate) flags: Flags,
    /// Which of a listener's `#[on]`s it comes from. One with `hooks` gives many handlers.
    pub(crate) method: u8,
    pub(crate) is_hook: bool,
}

impl HandlerSpec {
    /// With no `step`, it runs while collecting.
    #[inline]
    pub(crate) fn new(event: &'static EventInfo, step: Option<Step>) -> Self {
        let position = step.map_or(Position::COLLECT, |step| Position::of(step, event, event));
        Self { event, position, priority: 0, flags: Flags::empty(), method: 0, is_hook: false }
    }
}

/// The spec of each of a binding's handlers.
#[derive(Clone)]
pub(crate) enum HandlerSpecs {
    One(HandlerSpec),
    /// Forks share them.
    Many(Arc<[HandlerSpec]>),
}

impl HandlerSpecs {
    #[inline]
    pub(crate) fn new(mut specs: impl Iterator<Item = HandlerSpec>) -> Self {
        if specs.size_hint() == (1, Some(1))
            && let Some(only) = specs.next()
        {
            return Self::One(only);
        }
        Self::Many(specs.collect())
    }

    /// These specs, unless the listener that has these `names` has too many to number.
    #[inline]
    pub(crate) fn checked(self, names: &'static ListenerNames) -> Result<Self, TooManyHandlers> {
        if self.as_slice().len() > MAX_HANDLERS { Err(TooManyHandlers(names)) } else { Ok(self) }
    }

    #[inline]
    pub(crate) fn as_slice(&self) -> &[HandlerSpec] {
        match self {
            Self::One(spec) => slice::from_ref(spec),
            Self::Many(specs) => specs,
        }
    }
}

/// A listener's handlers are numbered with a `u16`.
pub(crate) const MAX_HANDLERS: usize = 1 << 16;

/// A listener has more hooks than that.
pub(crate) struct TooManyHandlers(pub(crate) &'static ListenerNames);

impl fmt::Display for TooManyHandlers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a `{}` has more than {MAX_HANDLERS} handlers, with its hooks", self.0.name())
    }
}

/// A handler as the index lists it.
#[derive(Clone)]
pub(crate) struct Handler<C> {
    pub(crate) action: Action<C>,
    pub(crate) reference: HandlerRef,
}

/// What a handler's turn leads to.
#[derive(Clone)]
pub(crate) enum Action<C> {
    /// A call of this closure, which has no option but a priority, and so needs no `BindingData`.
    Inline(C),
    /// A call of the code in its `BindingData`: at once if the key's position is `COLLECT`, and
    /// otherwise at that position of the event that it takes.
    Stored(QueueKey),
}

/// Names one handler. The engine copies it to remember who is running or waiting.
#[derive(Clone, Copy)]
pub(crate) struct HandlerRef {
    pub(crate) slot: Slot,
    /// Means nothing for an inline closure.
    pub(crate) data: DataKey,
    /// Its binding's priority plus its own.
    pub(crate) priority: i32,
    /// Which of its binding's handlers it is.
    pub(crate) number: u16,
    pub(crate) flags: Flags,
}

impl HandlerRef {
    /// Its place among its target's turns, given the id of its binding.
    #[inline]
    pub(super) fn key(&self, binding: Binding) -> TurnKey {
        let has = |flag| self.flags.contains(flag);
        TurnKey::new(has(Flags::FALLBACK), self.priority, has(Flags::SOURCED), binding, self.number)
    }

    #[inline]
    pub(super) fn is(&self, other: &Self) -> bool {
        (self.slot, self.number) == (other.slot, other.number)
    }
}
