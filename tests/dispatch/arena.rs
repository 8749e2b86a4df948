//! The world and the events that most tests share.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{error, fmt, mem};

use seh::prelude::*;

pub(crate) type Id = usize;

pub(crate) const FRED: Id = 0;
pub(crate) const JIM: Id = 1;
pub(crate) const TEMPLE: Id = 2;
pub(crate) const PET: Id = 3;

#[derive(Default)]
pub(crate) struct Arena {
    pub(crate) hp: [i32; 4],
    pub(crate) observers: HashMap<Id, Vec<Id>>,
    pub(crate) parents: HashMap<Id, Id>,
    log: Vec<String>,
}

impl World for Arena {
    type Target = Id;

    fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
        self.observers.get(&of).into_iter().flatten().copied()
    }

    fn parent(&self, of: Id) -> Option<Id> {
        self.parents.get(&of).copied()
    }
}

impl Arena {
    pub(crate) fn say(&mut self, word: impl ToString) {
        self.log.push(word.to_string());
    }

    /// What was said since the last call.
    pub(crate) fn heard(&mut self) -> String {
        mem::take(&mut self.log).join(" ")
    }

    /// Dispatches `event`, which must succeed, and returns what was said.
    #[track_caller]
    pub(crate) fn hear(&mut self, hub: &mut Hub<Self>, event: impl EventIn<Self>) -> String {
        hub.dispatch(self, event).unwrap();
        self.heard()
    }
}

/// An empty hub, and an arena in which everyone has 40 hp.
pub(crate) fn fresh() -> (Hub<Arena>, Arena) {
    (Hub::new(), Arena { hp: [40; 4], ..Arena::default() })
}

/// A handler or callback that says `word`.
pub(crate) fn say<E: ?Sized>(word: impl ToString) -> impl Fn(&mut E, &mut Cx<E, Arena>) {
    let word = word.to_string();
    move |_, cx| cx.world.say(&word)
}

/// A handler or callback that fails.
pub(crate) fn fail<E: ?Sized, W: World>(_: &mut E, _: &mut Cx<E, W>) -> seh::Result {
    Err(Died(FRED).into())
}

pub(crate) fn panics<T>(f: impl FnOnce() -> T) -> bool {
    catch_unwind(AssertUnwindSafe(f)).is_err()
}

#[derive(Event)]
pub(crate) struct Ping(#[event(target)] pub(crate) Id);

#[derive(Event)]
pub(crate) struct Hostile {
    #[event(target)]
    pub(crate) aggressor: Id,
    #[event(target)]
    pub(crate) victim: Id,
}

#[derive(Event)]
#[event(world = Arena, stages(Targets, Modify, Apply(run = Self::apply)))]
pub(crate) struct Damage {
    #[event(parent)]
    pub(crate) hostile: Hostile,
    pub(crate) amount: i32,
}

impl Damage {
    fn apply(&mut self, cx: &mut Cx<Self, Arena>) {
        cx.world.hp[self.hostile.victim] -= self.amount;
    }
}

/// Fred hits Jim for 10.
pub(crate) fn blow() -> Damage {
    Damage { hostile: Hostile { aggressor: FRED, victim: JIM }, amount: 10 }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Died(pub(crate) Id);

impl fmt::Display for Died {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} died", self.0)
    }
}

impl error::Error for Died {}
