//! What runs before what. Each type here is a sort key, and the lowest goes first.
//!
//! | Key | Orders |
//! |---|---|
//! | [`TurnKey`] | One target's handlers, while collecting |
//! | [`Position`] | The steps of an event |
//! | [`QueueKey`] | What waits for those steps. Equal keys run as they were queued, unless... |
//! | [`RouteKey`] | ...a reroute sorts them, or `order_by` does, by the user's key |
//!
//! Last of all, [`constraints`] applies any `before` and `after`.

pub(crate) mod constraints;

use crate::event::Step;
use crate::trace::Phase;
use crate::{Binding, EventInfo};

/// Rule 2: a handler's turn among those of its target. Fallbacks go last. Otherwise the highest
/// priority goes first, then those with `from`, then the oldest, then a listener's first method.
/// Packed, to compare in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TurnKey(u128);

impl TurnKey {
    /// Lower than any handler's.
    pub(crate) const MIN: Self = Self(0);
    /// Higher than any handler's.
    pub(crate) const MAX: Self = Self(u128::MAX);

    #[inline]
    pub(crate) fn new(
        is_fallback: bool,
        priority: i32,
        has_source: bool,
        binding: Binding,
        number: u16,
    ) -> Self {
        let rank =
            u64::from(is_fallback) << 33 | highest_first(priority) << 1 | u64::from(!has_source);
        Self((u128::from(rank) << 64 | u128::from(binding.0.get())) << 16 | u128::from(number))
    }
}

/// Takes 32 bits.
#[inline]
const fn highest_first(priority: i32) -> u64 {
    (priority ^ i32::MAX).cast_unsigned() as u64
}

/// Rule 3: a step's place in the life of one event, with its ancestors' stages counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position(u32);

impl Position {
    pub(crate) const COLLECT: Self = Self(0);
    pub(crate) const START: Self = Self(1);
    pub(crate) const FINISH: Self = Self(u32::MAX - 2);
    pub(crate) const ABORT: Self = Self(u32::MAX - 1);

    const FIRST_STAGE: u32 = 2;

    /// The position of the `nth` stage to run.
    pub(crate) const fn stage(nth: u32) -> Self {
        Self(Self::FIRST_STAGE + nth)
    }

    /// Where `owner`'s `step` comes in `event`, which is `owner` or a descendant.
    #[inline]
    pub(crate) fn of(step: Step, owner: &EventInfo, event: &EventInfo) -> Self {
        match step {
            Step::Start => Self::START,
            Step::Stage(number) => Self::stage(event.stage_position(owner, number)),
            Step::Finish => Self::FINISH,
            Step::Abort => Self::ABORT,
        }
    }

    /// The inverse of [`of`](Self::of). Collecting is no step.
    pub(crate) fn step(self, event: &EventInfo) -> Option<(&EventInfo, Step)> {
        Some(match self {
            Self::COLLECT => return None,
            Self::START => (event, Step::Start),
            Self::FINISH => (event, Step::Finish),
            Self::ABORT => (event, Step::Abort),
            Self(stage) => {
                let (owner, number) = event.nth_stage(stage - Self::FIRST_STAGE);
                (owner, Step::Stage(number))
            }
        })
    }

    pub(crate) fn phase(self, event: &EventInfo) -> Phase {
        match self.step(event) {
            None => Phase::Collect,
            Some((_, Step::Start)) => Phase::Start,
            Some((owner, Step::Stage(number))) => {
                Phase::Stage(owner.stages()[usize::from(number)].name())
            }
            Some((_, Step::Finish)) => Phase::Finish,
            Some((_, Step::Abort)) => Phase::Abort,
        }
    }
}

/// Rule 3: the earliest position, then the highest priority. Packed, to compare in one step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct QueueKey(u64);

impl QueueKey {
    #[inline]
    pub(crate) const fn new(position: Position, priority: i32) -> Self {
        Self((position.0 as u64) << 32 | highest_first(priority))
    }

    /// Lower keys run before `position`.
    pub(crate) const fn start_of(position: Position) -> Self {
        Self::new(position, i32::MAX)
    }

    /// Lower keys run before a rule in `position`. A rule has priority 0, and wins ties.
    pub(crate) const fn rule_in(position: Position) -> Self {
        Self::new(position, 0)
    }

    /// Lower keys run in or before `position`.
    pub(crate) const fn end_of(position: Position) -> Self {
        Self::start_of(Position(position.0 + 1))
    }

    /// Turns a key for `ancestor` into one for `event`, which may run its stages elsewhere.
    #[inline]
    pub(crate) fn inherit(self, ancestor: &EventInfo, event: &EventInfo) -> Self {
        if event.moves_stages { self.relocate(ancestor, event) } else { self }
    }

    fn relocate(self, ancestor: &EventInfo, event: &EventInfo) -> Self {
        let Some((owner, step)) = self.position().step(ancestor) else { return self };
        Self(Self::start_of(Position::of(step, owner, event)).0 | self.0 & u64::from(u32::MAX))
    }

    #[inline]
    pub(crate) const fn position(self) -> Position {
        Position((self.0 >> 32) as u32)
    }
}

/// The order in which things would have been queued, had the event taken its new route at first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RouteKey {
    /// A callback from `prepare`.
    Prepared,
    /// It belongs to a target that has left the route.
    OffRoute,
    /// It belongs to the target at this place on the route.
    Target(usize, QueuedWhen),
    OnAll(QueuedWhen),
    /// A callback that no binding queued, during execution.
    Unbound,
}

/// When one of a target's tasks was queued.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum QueuedWhen {
    InTurn(TurnKey),
    WhileExecuting,
}
