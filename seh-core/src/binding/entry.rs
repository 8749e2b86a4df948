//! One row of the binding table: all that dispatch needs to order and call a handler.

use core::cmp::Reverse;

use super::Binding;
use crate::chain::Site;
use crate::event::Step;
use crate::handler::Handler;
use crate::{EventInfo, World};

/// The position of an [`Entry`] in an index. Slots are reused; [`Binding`]s are not.
pub(crate) type Slot = u32;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Flags: u8 {
        const ONCE = 1;
        const DIRECT = 1 << 1;
        const FALLBACK = 1 << 2;
        /// Bound with `from`.
        const SOURCED = 1 << 3;
        /// The table holds [`Terms`](super::Terms) for its binding.
        const TERMS = 1 << 4;
        /// Queued for a step of execution, not called while collecting.
        const STAGED = 1 << 5;
    }
}

/// What a handler hears, and when it runs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(crate) kind: &'static EventInfo,
    pub(crate) priority: i32,
    /// A [`Step`], packed: entries are most of a large hub's memory.
    pub(super) step: u16,
    pub(crate) flags: Flags,
    /// Which of its listener's methods this is.
    pub(crate) method: u8,
}

const START: u16 = u16::MAX;
const FINISH: u16 = u16::MAX - 1;
const ABORT: u16 = u16::MAX - 2;

impl Plan {
    /// Runs in `step`, or while collecting if there is none.
    pub(crate) const fn new(kind: &'static EventInfo, step: Option<Step>) -> Self {
        let flags = if step.is_some() { Flags::STAGED } else { Flags::empty() };
        let step = match step {
            None | Some(Step::Start) => START,
            Some(Step::Stage(stage)) => stage,
            Some(Step::Finish) => FINISH,
            Some(Step::Abort) => ABORT,
        };
        Self { kind, priority: 0, step, flags, method: 0 }
    }

    pub(crate) fn step(self) -> Option<Step> {
        self.flags.contains(Flags::STAGED).then_some(match self.step {
            START => Step::Start,
            FINISH => Step::Finish,
            ABORT => Step::Abort,
            stage => Step::Stage(stage),
        })
    }
}

/// A closure has one entry and a listener one per method. An owner holds an extra one, an anchor.
#[derive(Clone, Copy)]
pub(crate) struct Entry<T> {
    pub(crate) binding: Binding,
    /// `None` for `on_all`.
    pub(crate) target: Option<T>,
    pub(crate) plan: Plan,
    pub(crate) site: Site,
}

/// What an entry calls.
pub(crate) enum Code<W: World> {
    Closure(Handler<W>),
    /// A listener's method, by name.
    Method(Option<&'static &'static str>),
}

impl<W: World> Code<W> {
    /// For an anchor, or a vacant slot.
    pub(super) const NONE: Self = Self::Method(None);

    #[inline]
    pub(crate) fn closure(&self) -> Option<&Handler<W>> {
        if let Self::Closure(closure) = self { Some(closure) } else { None }
    }
}

impl<W: World> Clone for Code<W> {
    fn clone(&self) -> Self {
        match self {
            Self::Closure(closure) => Self::Closure(closure.clone()),
            Self::Method(name) => Self::Method(*name),
        }
    }
}

/// The kind of an entry that no event matches, and that only ties a binding to a target.
pub(super) const ANCHOR: &EventInfo = &EventInfo::marker::<Anchor>("anchor");

struct Anchor;

impl<T> Entry<T> {
    #[inline]
    pub(crate) fn has(&self, flags: Flags) -> bool {
        self.plan.flags.intersects(flags)
    }

    pub(crate) fn turn(&self) -> Turn {
        Turn {
            fallback: self.has(Flags::FALLBACK),
            unsourced: !self.has(Flags::SOURCED),
            priority: Reverse(self.plan.priority),
            binding: self.binding,
            method: self.plan.method,
        }
    }
}

/// An entry's place among one target's: lowest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Turn {
    fallback: bool,
    priority: Reverse<i32>,
    unsourced: bool,
    pub(crate) binding: Binding,
    method: u8,
}
