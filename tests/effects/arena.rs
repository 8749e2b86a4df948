//! The world, events and listeners that these tests share.

use seh::prelude::*;
use serde::{Deserialize, Serialize};

pub(crate) type Id = u32;

pub(crate) const FRED: Id = 1;
pub(crate) const JIM: Id = 2;
/// Observes everyone, and is everyone's parent.
pub(crate) const ROOM: Id = 9;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Arena {
    pub(crate) log: Vec<String>,
}

impl World for Arena {
    type Target = Id;

    fn observers(&self, _: Id) -> impl IntoIterator<Item = Id> {
        [ROOM]
    }

    fn parent(&self, of: Id) -> Option<Id> {
        (of != ROOM).then_some(ROOM)
    }
}

/// Someone means harm.
#[derive(Event)]
pub(crate) struct Hostile {
    #[event(target)]
    pub(crate) victim: Id,
}

/// A blow.
#[derive(Event)]
#[event(stages(
    /// Changes the amount.
    Modify,
    Apply,
))]
pub(crate) struct Damage {
    #[event(parent)]
    pub(crate) hostile: Hostile,
    pub(crate) amount: i32,
}

#[derive(Event)]
pub(crate) struct Fire;

#[derive(Event)]
pub(crate) struct Turn;

pub(crate) fn damage(victim: Id, amount: i32) -> Damage {
    Damage { hostile: Hostile { victim }, amount }
}

/// What a blow comes to.
pub(crate) fn hit(hub: &mut Hub<Arena>, victim: Id, amount: i32) -> i32 {
    hub.dispatch(&mut Arena::default(), damage(victim, amount)).unwrap().event.amount
}

/// What the handlers of one event log.
pub(crate) fn log_of(hub: &mut Hub<Arena>, event: impl EventIn<Arena>) -> Vec<String> {
    let mut arena = Arena::default();
    hub.dispatch(&mut arena, event).unwrap();
    arena.log
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Shield {
    pub(crate) points: i32,
}

/// Absorbs damage until it breaks.
#[seh::listener(save = "shield", alias = "buckler")]
impl Shield {
    #[on(DamageStage::Modify)]
    fn absorb(&mut self, _: Id, hit: &mut Damage, cx: &mut Cx<Damage, Arena>) {
        let absorbed = hit.amount.min(self.points);
        hit.amount -= absorbed;
        self.points -= absorbed;
        if self.points == 0 {
            cx.disconnect(cx.binding());
        }
    }
}

/// Logs its word for each hostile act that it sees, and for each turn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Crier(pub(crate) String);

#[seh::listener(save)]
impl Crier {
    #[on]
    fn cry(&self, owner: Id, _: &mut Hostile, cx: &mut Cx<Hostile, Arena>) {
        cx.world.log.push(format!("{} {owner}", self.0));
    }

    #[on(all)]
    fn count(&self, owner: Id, _: &mut Turn, cx: &mut Cx<Turn, Arena>) {
        cx.world.log.push(format!("{} {owner} turn", self.0));
    }
}

pub(crate) fn crier(word: &str) -> Crier {
    Crier(word.into())
}

/// A closure that logs `word`.
pub(crate) fn says(
    word: &'static str,
) -> impl Fn(&mut Hostile, &mut Cx<Hostile, Arena>) + Send + Sync {
    move |_, cx| cx.world.log.push(word.into())
}
