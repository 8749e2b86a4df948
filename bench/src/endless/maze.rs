//! The world, events and listener of the endless loops.

use seh::Choice;
use seh::prelude::*;

/// Sixteen bytes.
pub(super) type Id = [u64; 2];

pub(super) const fn id(number: u64) -> Id {
    [number, 0]
}

/// The target of the event that starts each loop.
pub(super) const HERO: Id = id(0);
/// A target that the first event does not reach.
pub(super) const FOE: Id = id(u64::MAX);

#[derive(Default)]
pub(super) struct Maze {
    pub(super) has_endless_observers: bool,
    /// The length of the cycle of parents, or 0 if there are none.
    pub(super) cycle: u64,
}

impl World for Maze {
    type Target = Id;

    fn observers(&self, _: Id) -> impl IntoIterator<Item = Id> {
        (0..if self.has_endless_observers { u64::MAX } else { 0 }).map(id)
    }

    fn parent(&self, [number, _]: Id) -> Option<Id> {
        (number + 1).checked_rem(self.cycle).map(id)
    }

    fn answer_choice(&mut self, _: &Choice) -> Option<usize> {
        Some(0)
    }
}

/// Starts each loop. It takes 256 bytes.
#[derive(Event, Clone, Copy)]
pub(super) struct Echo {
    #[event(target)]
    pub(super) target: Id,
    _cargo: [u64; 30],
}

impl Echo {
    pub(super) const fn to(target: Id) -> Self {
        Self { target, _cargo: [0; 30] }
    }
}

pub(super) const ECHO: Echo = Echo::to(HERO);

/// What a loop sends when it does not mean to start itself again.
#[derive(Event)]
pub(super) struct Ping(#[event(target)] pub(super) Id);

#[derive(Event)]
pub(super) struct Shout(#[event(targets)] pub(super) Vec<Id>);

#[derive(Clone)]
pub(super) struct Ear(pub(super) u64);

#[seh::listener]
impl Ear {
    #[on]
    fn hear(&mut self, _: Id, _: &mut Ping, _: &mut Cx<Ping, Maze>) {
        self.0 += 1;
    }
}
