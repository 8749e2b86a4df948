//! What the model knows of each listener type. `engine/listeners.rs` declares the same to the macro.

use crate::kinds::{Kind, Step};
use crate::program::{Condition, Options, Test};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Species {
    Shield,
    Spy,
    Echo,
    Trap,
    Aura,
    /// Its methods are hooked. Each hook counts as a method of its own.
    Puppet,
}

/// One `#[on(..)]`, or a closure.
#[derive(Debug, Default)]
pub(crate) struct Handler {
    /// Its method's place in the listener. A method may have several handlers.
    pub(crate) method: usize,
    /// Whether that takes `&mut self`.
    pub(crate) exclusive: bool,
    /// `None` hears any event.
    pub(crate) kind: Option<Kind>,
    /// `None` runs while collecting.
    pub(crate) step: Option<Step>,
    pub(crate) all: bool,
    pub(crate) only_if: Option<Condition>,
    pub(crate) options: Options,
}

impl Species {
    pub(crate) const ALL: [Self; 6] =
        [Self::Shield, Self::Spy, Self::Echo, Self::Trap, Self::Aura, Self::Puppet];

    /// Whether it is marked `save`.
    pub(crate) fn is_saved(self) -> bool {
        self != Self::Aura
    }

    pub(crate) fn handlers(self) -> Vec<Handler> {
        use {Kind::*, Step::*};

        let reads = |method, kind, step| Handler { method, kind, step, ..Handler::default() };
        let writes = |method, kind, step| Handler { exclusive: true, ..reads(method, kind, step) };
        let plain = Options::default;
        match self {
            Self::Shield => vec![writes(0, Some(Damage), Some(Modify))],
            Self::Spy => vec![
                Handler { all: true, ..reads(0, None, None) },
                Handler {
                    all: true,
                    only_if: Some(Condition::Holder),
                    ..writes(1, Some(Hostile), Some(Finish))
                },
            ],
            Self::Echo => vec![
                reads(0, Some(Hostile), None),
                Handler { only_if: Some(Condition::Holder), ..writes(1, Some(Ping), None) },
                reads(2, Some(Ping), Some(Echo)),
                writes(3, Some(Ritual), Some(Chant)),
                reads(4, None, Some(Start)),
                reads(4, None, Some(Finish)),
            ],
            Self::Trap => vec![
                Handler {
                    only_if: Some(Condition::Charge),
                    options: Options { once: true, priority: 1, ..plain() },
                    ..writes(0, Some(Damage), Some(Apply))
                },
                Handler {
                    only_if: Some(Condition::Charge),
                    options: Options { direct: true, ..plain() },
                    ..reads(1, None, None)
                },
                Handler {
                    options: Options { fallback: true, ..plain() },
                    ..writes(2, Some(Hostile), None)
                },
                Handler {
                    only_if: Some(Condition::Event(1)),
                    options: Options { priority: -1, ..plain() },
                    ..writes(3, None, Some(Abort))
                },
            ],
            Self::Aura => vec![
                Handler { all: true, ..writes(0, Some(Dawn), None) },
                Handler {
                    options: Options { filters: vec![Test::Tag("fire")], ..plain() },
                    ..reads(1, Some(Magic), Some(Resist))
                },
                Handler { only_if: Some(Condition::Event(2)), ..writes(2, None, None) },
            ],
            Self::Puppet => vec![
                writes(0, Some(Ping), None),
                Handler {
                    options: Options { priority: 1, ..plain() },
                    ..writes(1, Some(Damage), Some(Modify))
                },
                writes(2, Some(Damage), Some(Abort)),
                Handler {
                    options: Options { priority: -1, direct: true, ..plain() },
                    ..reads(3, Some(Hostile), Some(Start))
                },
                Handler {
                    options: Options { priority: 1, direct: true, ..plain() },
                    ..reads(4, Some(Ambush), Some(Modify))
                },
                Handler {
                    options: Options { priority: -1, direct: true, ..plain() },
                    ..reads(5, Some(Magic), Some(Finish))
                },
            ],
        }
    }
}
