//! One handler: a closure, or one `#[on]` of a listener.

use alloc::sync::Arc;
use core::slice;

use super::{DataKey, Slot};
use crate::event::Step;
use crate::order::{Position, QueueKey, TurnKey};
use crate::{Binding, EventInfo};

bitflags::bitflags! {
    /// The options that a handler's turn must know of, so that it need not look them up.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Flags: u16 {
        const ONCE = 1;
        const DIRECT = 1 << 1;
        const FALLBACK = 1 << 2;
        /// It has `from`.
        const SOURCED = 1 << 3;
        /// It has `when`.
        const FILTERED = 1 << 4;
        /// It has `only_if`.
        const TESTED = 1 << 5;
        /// It hears events wherever they are sent: it has `on_all`, or `#[on(all)]`.
        const GLOBAL = 1 << 6;
        /// A method that takes `&mut self`.
        const EXCLUSIVE = 1 << 7;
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
}

impl HandlerSpec {
    /// With no `step`, it runs while collecting.
    #[inline]
    pub(crate) fn new(event: &'static EventInfo, step: Option<Step>) -> Self {
        let position = step.map_or(Position::COLLECT, |step| Position::of(step, event, event));
        Self { event, position, priority: 0, flags: Flags::empty() }
    }

    /// That of an inline closure, with its binding's priority.
    #[inline]
    pub(super) fn inline(event: &'static EventInfo, priority: i32) -> Self {
        Self { priority, ..Self::new(event, None) }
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

    pub(super) fn as_slice(&self) -> &[HandlerSpec] {
        match self {
            Self::One(spec) => slice::from_ref(spec),
            Self::Many(specs) => specs,
        }
    }
}

/// A handler as the index lists it: its [`HandlerSpec`] with its binding's options added.
#[derive(Clone)]
pub(crate) struct Handler<C> {
    pub(crate) action: Action<C>,
    pub(crate) turn: HandlerRef,
}

/// What a handler's turn leads to.
#[derive(Clone)]
pub(crate) enum Action<C> {
    /// A call of this closure, which has no option but a priority, and so needs no `BindingData`.
    Inline(C),
    /// A call of the code in its `BindingData`, now if the position is `COLLECT`, and otherwise at that
    /// position of the event that it takes.
    Stored(QueueKey),
}

impl<C> Action<C> {
    pub(crate) fn is_call_now(&self) -> bool {
        !matches!(self, Self::Stored(key) if key.position() != Position::COLLECT)
    }
}

/// Who takes a turn. The engine copies it whole, to remember who is running or waiting.
#[derive(Clone, Copy)]
pub(crate) struct HandlerRef {
    pub(crate) slot: Slot,
    /// Means nothing for an inline closure.
    pub(crate) data: DataKey,
    pub(crate) priority: i32,
    /// Which of its binding's handlers it is.
    pub(crate) method: u8,
    pub(crate) flags: Flags,
    /// Whether an option can refuse it a turn in collecting.
    pub(crate) is_selective: bool,
}

impl HandlerRef {
    pub(crate) const NONE: Self = Self {
        slot: 0,
        data: 0,
        priority: 0,
        method: 0,
        flags: Flags::empty(),
        is_selective: false,
    };

    pub(super) fn new(slot: Slot, data: DataKey, method: u8, spec: HandlerSpec) -> Self {
        let HandlerSpec { priority, flags, position, .. } = spec;
        // A queued handler is tested later, just before its call.
        let is_selective = flags
            .intersects(Flags::DIRECT | Flags::FALLBACK | Flags::SOURCED | Flags::FILTERED)
            || flags.contains(Flags::TESTED) && position == Position::COLLECT;
        Self { slot, data, priority, method, flags, is_selective }
    }

    /// Its place among its target's turns, given the id of its binding.
    pub(super) fn key(&self, binding: Binding) -> TurnKey {
        let has = |flag| self.flags.contains(flag);
        TurnKey::new(has(Flags::FALLBACK), self.priority, has(Flags::SOURCED), binding, self.method)
    }
}
