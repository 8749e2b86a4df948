//! What one program favours.
//!
//! With an even mix, failures and stops would cut nearly every event short, and rare pairs of
//! features would never meet. So each seed has its own few actions and options.

use std::{array, iter};

use fastrand::Rng;

use crate::kinds::Kind;
use crate::program::Size;

/// One seed in so many makes a large program, to pass any size at which the engine changes tack.
const LARGE_EVERY: u64 = 50;

/// Declares a plain enum, with a list of its variants.
macro_rules! listed {
    ($(#[$doc:meta])* $name:ident: $($variant:ident)* $(; $other:ident($inner:ty))?) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(crate) enum $name { $($variant,)* $($other($inner))? }

        impl $name {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}

listed! {
    /// A command other than binding and sending.
    Chore: Disconnect DisconnectKey Remove List ListListeners Charge Copy Transfer Suspend Resume
        Change
}

listed! {
    /// A kind of action.
    Deed: Queue Bind Send Defer DeferPrepared Replace Reroute Aim OrderBy Abort AbortWith Stop Detach
        Move AddTag SetAttr TakeAttr Heat Choose Fail Panic; Do(Chore)
}

/// How likely each binding option is.
#[derive(Clone, Copy)]
pub(crate) struct Percents {
    pub(crate) all: u32,
    pub(crate) any: u32,
    pub(crate) listener: u32,
    pub(crate) step: u32,
    pub(crate) once: u32,
    pub(crate) priority: u32,
    pub(crate) filter: u32,
    pub(crate) only_if: u32,
    pub(crate) from: u32,
    pub(crate) direct: u32,
    pub(crate) fallback: u32,
    pub(crate) key: u32,
    pub(crate) owner: u32,
    pub(crate) setup: u32,
}

pub(crate) struct Habits {
    /// Each deed, repeated by how likely it is: for each kind's handlers, then for any event's.
    deeds: [Vec<Deed>; Kind::ALL.len() + 1],
    pub(crate) percents: Percents,
    /// How likely a script is to be left empty.
    pub(crate) idle_percent: u32,
    /// How likely a closure or a callback is to be `on_abort` code, beyond its fair share.
    pub(crate) on_abort_percent: u32,
    /// How likely a turn is to be an attempt.
    pub(crate) attempt_percent: u32,
    /// How likely the world is to answer a question.
    pub(crate) answer_percent: u32,
    /// The events that are sent.
    pub(crate) kinds: Vec<Kind>,
    /// Whether the main loop mostly sends the first kind, and handlers only the others.
    pub(crate) is_layered: bool,
    pub(crate) size: Size,
    /// Multiplies the lengths of routes.
    pub(crate) scale: usize,
    /// The most changes to the world, and bindings, before the first event.
    pub(crate) first_changes: usize,
    pub(crate) first_bindings: usize,
}

impl Habits {
    pub(crate) fn new(seed: u64, rng: &mut Rng) -> Self {
        let mut habits =
            Self::broad(rng, if seed % LARGE_EVERY == LARGE_EVERY - 1 { 16 } else { 1 });
        match rng.u32(..13) {
            0 | 1 => habits.layer(rng),
            2 => habits.dwell_on_redirects(rng),
            3 => habits.dwell_on_listeners(rng),
            4 => habits.dwell_on_choices(rng),
            5 => habits.dwell_on_aborts(rng),
            6 => habits.dwell_on_moves(rng),
            7 => habits.dwell_on_failures(rng),
            _ => {}
        }
        habits
    }

    pub(crate) fn deeds(&self, view: Option<Kind>) -> &[Deed] {
        &self.deeds[view.map_or(Kind::ALL.len(), |kind| kind as usize)]
    }

    fn broad(rng: &mut Rng, scale: usize) -> Self {
        let mut deeds = vec![Deed::Queue; 4];
        for deed in every_deed().chain([Deed::Send]) {
            deeds.extend(iter::repeat_n(deed, pick(rng, &[0, 0, 1, 1, 4])));
        }
        let most_targets = pick(rng, &[2, 5 * scale]);
        Self {
            deeds: array::repeat(deeds),
            percents: Percents::new(rng),
            // Some large programs must be quiet, or none would get far along its many handlers.
            idle_percent: if scale > 1 { pick(rng, &[80, 95, 99]) } else { 0 },
            on_abort_percent: 0,
            attempt_percent: pick(rng, &[0, 5, 20]),
            answer_percent: pick(rng, &[50, 95]),
            kinds: (0..rng.usize(1..=5)).map(|_| pick(rng, &Kind::ALL)).collect(),
            is_layered: false,
            size: Size {
                targets: rng.usize(1..=most_targets) + 1,
                bindings: 80 * scale.min(6),
                events_a_turn: 10,
                nesting: rng.usize(1..=6),
                forgiven_codes: pick(rng, &[0, 0, 50, 100]),
            },
            scale,
            first_changes: 8 * scale,
            first_bindings: 20 * scale,
        }
    }

    /// Nests busy events in a quiet one, whose handlers only send.
    fn layer(&mut self, rng: &mut Rng) {
        let chore = pick(rng, &[Chore::Disconnect, Chore::Remove, Chore::Remove, Chore::Transfer]);
        let deeds = match rng.u32(..4) {
            0 => vec![Deed::Send, any_deed(rng)],
            1 => vec![Deed::Queue, any_deed(rng), any_deed(rng)],
            _ => vec![Deed::Queue, Deed::Do(chore)],
        };
        let quiet = pick(rng, &[Kind::Dawn, Kind::Ping, Kind::Hostile]);
        self.deeds = array::repeat(deeds);
        self.deeds[quiet as usize] = vec![Deed::Send];
        self.kinds.truncate(2);
        self.kinds.insert(0, quiet);
        self.is_layered = true;
    }

    /// Crowds a few targets that observe each other, so that onlookers become direct targets.
    fn dwell_on_redirects(&mut self, rng: &mut Rng) {
        let extra =
            pick(rng, &[Deed::OrderBy, Deed::Replace, Deed::Do(Chore::Transfer), Deed::Heat]);
        self.deeds =
            array::repeat(vec![Deed::Reroute, Deed::Reroute, Deed::Queue, extra, any_deed(rng)]);
        self.percents = Percents { step: 60, direct: 40, fallback: 20, once: 0, ..self.percents };
        self.kinds.truncate(1);
        self.size.targets = 3 * self.scale + 1;
        self.first_changes *= 2;
        self.first_bindings *= 2;
    }

    /// Aborts most events, and reroutes them from `on_abort` code.
    fn dwell_on_aborts(&mut self, rng: &mut Rng) {
        self.dwell_on_redirects(rng);
        self.deeds = array::repeat(vec![Deed::Abort, Deed::Reroute, Deed::Queue, any_deed(rng)]);
        self.percents.once = 20;
        self.on_abort_percent = 50;
    }

    /// Has bindings move and end while their callbacks wait, and removes targets meanwhile.
    fn dwell_on_moves(&mut self, rng: &mut Rng) {
        self.deeds = array::repeat(vec![Deed::Move, Deed::Move, Deed::Queue, any_deed(rng)]);
        self.kinds.truncate(2);
        self.size.targets = 4 * self.scale + 1;
    }

    /// Has listeners send, replace and move, so that they meet themselves.
    fn dwell_on_listeners(&mut self, rng: &mut Rng) {
        let chore = pick(rng, &[Chore::Copy, Chore::Transfer, Chore::Suspend, Chore::Charge]);
        self.deeds = array::repeat(vec![Deed::Send, Deed::Replace, Deed::Do(chore), any_deed(rng)]);
        self.percents.listener = 80;
        self.kinds.truncate(2);
    }

    /// Fails after deferring, queueing and rerouting, in a world that often recovers.
    fn dwell_on_failures(&mut self, rng: &mut Rng) {
        let first = pick(rng, &[Deed::Queue, Deed::Reroute, Deed::Replace, Deed::DeferPrepared]);
        self.deeds = array::repeat(vec![Deed::Fail, Deed::Defer, Deed::Send, first, any_deed(rng)]);
        self.size.forgiven_codes = 80;
        self.kinds.truncate(2);
    }

    /// Asks in nested, deferred and queued code, and changes the bindings on the way.
    fn dwell_on_choices(&mut self, rng: &mut Rng) {
        let later = pick(rng, &[Deed::Send, Deed::Defer, Deed::Replace, Deed::Queue]);
        self.deeds =
            array::repeat(vec![Deed::Choose, Deed::Choose, later, any_deed(rng), any_deed(rng)]);
        self.attempt_percent = 50;
        self.answer_percent = pick(rng, &[0, 30, 80]);
        self.kinds.truncate(2);
    }
}

impl Percents {
    fn new(rng: &mut Rng) -> Self {
        let odds = pick(rng, &[[0, 10, 25, 60], [0, 0, 0, 25]]);
        let mut percent = || pick(rng, &odds);
        Self {
            all: percent(),
            any: percent(),
            listener: percent() * 3 / 2,
            step: percent(),
            once: percent(),
            priority: percent(),
            filter: percent() / 2,
            only_if: percent(),
            from: percent() / 2,
            direct: percent() / 2,
            fallback: percent(),
            key: percent(),
            owner: percent(),
            setup: percent(),
        }
    }
}

fn every_deed() -> impl Iterator<Item = Deed> {
    Deed::ALL.iter().copied().chain(Chore::ALL.iter().copied().map(Deed::Do))
}

fn any_deed(rng: &mut Rng) -> Deed {
    pick(rng, &Vec::from_iter(every_deed()))
}

pub(crate) fn pick<T: Copy>(rng: &mut Rng, from: &[T]) -> T {
    from[rng.usize(..from.len())]
}
