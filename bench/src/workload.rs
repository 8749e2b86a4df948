//! What each workload does, apart from any system that does it.

use std::fmt;

use crate::campaign;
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

/// The same, in the realistic workloads.
#[inline]
pub(crate) fn light_blow(i: u32) -> u32 {
    20 + i % 16
}

/// The random ids of `scattered`, and the order in which to visit them.
pub(crate) fn scattered_ids() -> (Vec<u64>, Vec<usize>) {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut order = Vec::from_iter(0..CROWD_TARGETS as usize);
    rng.shuffle(&mut order);
    (order.iter().map(|_| rng.u64(..)).collect(), order)
}

/// `[f::<0>, f::<1>, ..]`, up to 49 or for the numbers given.
macro_rules! instances {
    ($f:ident) => {
        $crate::workload::instances!($f: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22
            23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49)
    };
    ($f:ident: $($n:literal)*) => { [$($f::<$n>),*] };
}

pub(crate) use instances;

/// One system, set up for one workload. Runs that many iterations and returns their checksum.
pub(crate) type Case = Box<dyn FnMut(u32) -> Checksum>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Workload {
    // A whole game: see `crate::campaign`.
    /// 101 event types and 61 listener types on 200 entities, in an irregular order.
    Campaign,
    /// `campaign`, without its attaching and detaching.
    Truce,

    // Realistic: shaped like the programs that the manual recommends.
    /// `single`, with a `bind_any` on a target that the event never reaches.
    Tapped,
    /// A listener changes its own state and the event in one stage, and a rule applies it in the next.
    Listener,
    /// `listener`, with the stage chosen at run time by a hook.
    Hooked,
    /// An event with a tag field meets three staged closures: with `only_if`, a filter and a priority.
    Options,
    /// Three events, each sent by the rule of the one before, and each heard by one closure.
    Nested,
    /// Three `on_all` closures for the event, and a logger that hears every event.
    Global,
    /// Two fighters take turns in a room that observes them. An attack's rule sends the damage. Both
    /// events have a parent, and eight listeners hear them, at several stages and priorities.
    Battle,
    /// An event with five ancestors and two targets. Five listeners each wait for the stage of one
    /// ancestor.
    Deep,
    /// A query: five `&self` listeners, attached out of stage order, work out a stat.
    Query,
    /// `listener` on 100,000 targets with random ids, hit in random order.
    Scattered,
    /// `scattered`, with a plain closure on each target instead of a listener.
    ScatteredFn,
    /// `single`, going round 50 event types.
    ManyTypes,
    /// A handler attaches a listener, a second event reaches it, and the main loop disconnects it.
    Summon,
    /// A playout: clone a hub of 40 listeners, send ten events, replace three listeners, and drop it.
    Fork,
    /// A listener passes a blow from the hero to a guard. Each has a shield, and `on_all` doubles it.
    Redirected,
    /// A rule sorts four listeners, two on the target and two `on_all`, into the order of play.
    Reordered,

    // Basic: plain closures.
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
    pub(crate) const ALL: &[Self] = &[
        Self::Campaign,
        Self::Truce,
        Self::Tapped,
        Self::Listener,
        Self::Hooked,
        Self::Options,
        Self::Nested,
        Self::Global,
        Self::Battle,
        Self::Deep,
        Self::Query,
        Self::Scattered,
        Self::ScatteredFn,
        Self::ManyTypes,
        Self::Summon,
        Self::Fork,
        Self::Redirected,
        Self::Reordered,
        Self::Single,
        Self::Damage,
        Self::Bubble,
        Self::Fanout,
        Self::Crowd,
        Self::Churn,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Campaign => "campaign",
            Self::Truce => "truce",
            Self::Tapped => "tapped",
            Self::Listener => "listener",
            Self::Hooked => "hooked",
            Self::Options => "options",
            Self::Nested => "nested",
            Self::Global => "global",
            Self::Battle => "battle",
            Self::Deep => "deep",
            Self::Query => "query",
            Self::Scattered => "scattered",
            Self::ScatteredFn => "scattered_fn",
            Self::ManyTypes => "many_types",
            Self::Summon => "summon",
            Self::Fork => "fork",
            Self::Redirected => "redirected",
            Self::Reordered => "reordered",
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
            Self::Campaign | Self::Truce => "act",
            Self::Fanout => "handler",
            Self::Churn => "binding",
            Self::Nested | Self::Battle | Self::Summon => "round",
            Self::Fork => "playout",
            _ => "event",
        }
    }

    pub(crate) fn units_per_iteration(self) -> u32 {
        if self == Self::Fanout { FANOUT_HANDLERS } else { 1 }
    }

    /// Enough to dwarf the clock's cost, yet few enough that most samples go uninterrupted.
    pub(crate) fn iterations_per_sample(self) -> u32 {
        match self {
            Self::Campaign | Self::Truce => campaign::LENGTH,
            Self::ManyTypes => 40_000,
            Self::Single | Self::Tapped | Self::Listener | Self::Hooked => 20_000,
            Self::Damage | Self::Options | Self::Nested | Self::Global | Self::Query => 10_000,
            Self::Battle | Self::Deep | Self::Summon | Self::Redirected | Self::Reordered => 4_000,
            Self::Bubble | Self::Churn => 2_000,
            Self::Fork => 400,
            Self::Fanout => 50,
            Self::Crowd | Self::Scattered | Self::ScatteredFn => CROWD_TARGETS,
        }
    }

    /// Lets a case that visits each scattered id once run for any number of iterations.
    pub(crate) fn in_laps(self, mut case: Case) -> Case {
        if !matches!(self, Self::Scattered | Self::ScatteredFn) {
            return case;
        }
        Box::new(move |iterations| {
            let starts = (0..iterations).step_by(CROWD_TARGETS as usize);
            let laps = starts.map(|start| case(CROWD_TARGETS.min(iterations - start)));
            laps.fold(Checksum::default(), Checksum::then)
        })
    }

    /// The checksum of a correct run of a basic workload, worked out with no handlers at all. The
    /// realistic ones keep state from run to run, and are checked against the floor.
    ///
    /// Except in `damage`, the event of iteration `i` carries `i`, and handler `id` marks `i ^ id`.
    pub(crate) fn expected(self, iterations: u32, order: Order) -> Option<Checksum> {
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
            _ => return None,
        }
        Some(checksum)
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
