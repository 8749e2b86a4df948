//! What each workload does, apart from any system that does it.

use std::fmt;

use crate::checksum::Checksum;
use crate::measure::shuffled;

pub(crate) const BUBBLE_DEPTH: u32 = 10;
pub(crate) const FANOUT_HANDLERS: u32 = 1_000;
pub(crate) const CROWD_TARGETS: u32 = 100_000;
pub(crate) const CHURN_BYSTANDERS: u32 = 10_000;

/// What the shield takes off each blow in `damage`.
pub(crate) const SHIELD_STRENGTH: u32 = 12;
/// What Fred's `Hostile` handler marks in `damage`.
pub(crate) const HOSTILE_MARK: u32 = 7;

/// The amount of the blow in iteration `i` of `damage`.
#[inline]
pub(crate) fn blow(i: u32) -> u32 {
    30 + i % 16
}

/// One system, set up for one workload. Runs that many iterations and returns their checksum.
pub(crate) type Case = Box<dyn FnMut(u32) -> Checksum>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Workload {
    /// One target with one handler.
    Single,
    /// Bob strikes Fred, who has a `Hostile` handler. A shield observing Bob weakens the blow,
    /// and the event's rule applies it.
    Damage,
    /// An event climbs a chain of parents, with a handler on each.
    Bubble,
    /// Many handlers on one target.
    Fanout,
    /// Many targets, each with its own handler, reached in random order.
    Crowd,
    /// Disconnects a target's only handler and binds the next, while other targets keep theirs.
    /// One event at the end shows that just the last is left.
    Churn,
}

impl Workload {
    pub(crate) const ALL: [Self; 6] =
        [Self::Single, Self::Damage, Self::Bubble, Self::Fanout, Self::Crowd, Self::Churn];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Single => "single",
            Self::Damage => "damage",
            Self::Bubble => "bubble",
            Self::Fanout => "fanout",
            Self::Crowd => "crowd",
            Self::Churn => "churn",
        }
    }

    /// What the reported time is for.
    pub(crate) fn unit(self) -> &'static str {
        match self {
            Self::Single | Self::Damage | Self::Bubble | Self::Crowd => "event",
            Self::Fanout => "handler",
            Self::Churn => "binding",
        }
    }

    pub(crate) fn units_per_iteration(self) -> u32 {
        if self == Self::Fanout { FANOUT_HANDLERS } else { 1 }
    }

    /// Enough to dwarf the clock's cost, yet few enough that most samples go uninterrupted.
    pub(crate) fn iterations_per_sample(self) -> u32 {
        match self {
            Self::Single => 20_000,
            Self::Damage => 10_000,
            Self::Bubble | Self::Churn => 2_000,
            Self::Fanout => 50,
            Self::Crowd => CROWD_TARGETS,
        }
    }

    /// The checksum of a correct run, worked out with no handlers at all.
    ///
    /// Except in `damage`, the event of iteration `i` carries `i`, and handler `id` marks `i ^ id`.
    pub(crate) fn expected(self, iterations: u32, order: Order) -> Checksum {
        let mut checksum = Checksum::default();
        let mark = |value| match order {
            Order::Promised => checksum.mark(value),
            Order::Unspecified => checksum.mark_unordered(value),
        };
        let events = 0..iterations;
        let handlers = |count: u32| move |i: u32| (0..count).map(move |id| i ^ id);
        match self {
            Self::Single => events.for_each(mark),
            Self::Damage => {
                events.flat_map(|i| [HOSTILE_MARK, blow(i) - SHIELD_STRENGTH]).for_each(mark);
            }
            Self::Bubble => events.flat_map(handlers(BUBBLE_DEPTH)).for_each(mark),
            Self::Fanout => events.flat_map(handlers(FANOUT_HANDLERS)).for_each(mark),
            Self::Crowd => {
                let targets = shuffled(0..CROWD_TARGETS);
                events.zip(targets.iter().cycle()).map(|(i, id)| i ^ id).for_each(mark);
            }
            Self::Churn => events.last().into_iter().for_each(mark),
        }
        checksum
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Whether a system runs a workload's handlers in an order that it documents.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Order {
    Promised,
    #[cfg_attr(not(feature = "peers"), expect(dead_code, reason = "only Bevy promises no order"))]
    Unspecified,
}
