//! The world, the events, the listeners and the handlers that the tests share.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{error, fmt, mem};

use seh::Choice;
use seh::prelude::*;
use serde::{Deserialize, Serialize};

pub(crate) type Id = usize;

// The saves in `tests/fixtures` hold these numbers.
pub(crate) const HERO: Id = 0;
pub(crate) const GUARD: Id = 1;
pub(crate) const ALLY: Id = 2;
pub(crate) const FOE: Id = 3;
pub(crate) const ROOM: Id = 9;

const FULL_HP: i32 = 40;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Arena {
    pub(crate) hp: [i32; ROOM + 1],
    pub(crate) speed: [i32; ROOM + 1],
    pub(crate) cards_drawn: u32,
    pub(crate) observers: BTreeMap<Id, Vec<Id>>,
    pub(crate) parents: BTreeMap<Id, Id>,
    /// Observes every other target, and is the parent of each that has no other.
    room: Option<Id>,
    /// What a computer player answers, last first.
    pub(crate) answers: Vec<usize>,
    pub(crate) log: Vec<String>,
}

/// Everyone has 40 hp, and nobody has an observer or a parent.
impl Default for Arena {
    fn default() -> Self {
        Self {
            hp: [FULL_HP; _],
            speed: [0; _],
            cards_drawn: 0,
            observers: BTreeMap::new(),
            parents: BTreeMap::new(),
            room: None,
            answers: Vec::new(),
            log: Vec::new(),
        }
    }
}

impl World for Arena {
    type Target = Id;

    fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
        self.observers.get(&of).into_iter().flatten().copied().chain(self.room)
    }

    fn parent(&self, of: Id) -> Option<Id> {
        self.parents.get(&of).copied().or(self.room.filter(|&room| room != of))
    }

    fn answer_choice(&mut self, _: &Choice) -> Option<usize> {
        self.answers.pop()
    }
}

impl Arena {
    /// An arena in which `ROOM` observes everyone, and is everyone's parent.
    pub(crate) fn in_room() -> Self {
        Self { room: Some(ROOM), ..Self::default() }
    }

    /// The hp that each target has lost.
    pub(crate) fn wounds(&self) -> [i32; ROOM + 1] {
        self.hp.map(|hp| FULL_HP - hp)
    }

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

    /// Sends a blow of 10, and returns the wounds that it dealt, to anyone.
    #[track_caller]
    pub(crate) fn strike(&mut self, hub: &mut Hub<Self>, victim: Id) -> i32 {
        let before: i32 = self.hp.iter().sum();
        hub.dispatch(self, blow(victim)).unwrap();
        before - self.hp.iter().sum::<i32>()
    }
}

pub(crate) fn fresh() -> (Hub<Arena>, Arena) {
    (Hub::new(), Arena::default())
}

/// What a blow comes to, in a new [`Arena::in_room`].
pub(crate) fn hit(hub: &mut Hub<Arena>, victim: Id, amount: i32) -> i32 {
    hub.dispatch(&mut Arena::in_room(), damage(victim, amount)).unwrap().event.amount
}

/// What the handlers of one event say, in a new [`Arena::in_room`].
pub(crate) fn log_of(hub: &mut Hub<Arena>, event: impl EventIn<Arena>) -> Vec<String> {
    let mut arena = Arena::in_room();
    hub.dispatch(&mut arena, event).unwrap();
    arena.log
}

/// Someone means harm.
#[derive(Debug, Event)]
pub(crate) struct Hostile {
    #[event(targets)]
    pub(crate) aggressor: Option<Id>,
    #[event(target)]
    pub(crate) victim: Id,
}

/// A blow.
#[derive(Debug, Event)]
#[event(world = Arena, stages(
    Aim,
    /// Changes the amount.
    Modify,
    Apply(run = Self::apply),
))]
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

pub(crate) fn hostile(victim: Id) -> Hostile {
    Hostile { aggressor: None, victim }
}

pub(crate) fn damage(victim: Id, amount: i32) -> Damage {
    Damage { hostile: hostile(victim), amount }
}

pub(crate) fn blow(victim: Id) -> Damage {
    damage(victim, 10)
}

/// A blow with two targets: the hero hits the guard for 10.
pub(crate) fn attack() -> Damage {
    Damage { hostile: Hostile { aggressor: Some(HERO), victim: GUARD }, amount: 10 }
}

#[derive(Debug, Event)]
#[event(world = Arena, stages(Replace, Take(run = |_, cx| cx.world.cards_drawn += 1)))]
pub(crate) struct Draw;

#[derive(Debug, Event)]
#[event(stages(Resolve))]
pub(crate) struct Ping(#[event(target)] pub(crate) Id);

#[derive(Event)]
pub(crate) struct Fire;

#[derive(Event)]
pub(crate) struct Turn;

/// A handler or callback that says `word`.
pub(crate) fn say<E: ?Sized>(word: impl ToString) -> impl Fn(&mut E, &mut Cx<E, Arena>) {
    let word = word.to_string();
    move |_, cx| cx.world.say(&word)
}

/// A handler or callback that fails.
pub(crate) fn fail<E: ?Sized, W: World>(_: &mut E, _: &mut Cx<E, W>) -> seh::Result {
    Err(Died(HERO).into())
}

pub(crate) fn add(bonus: i32) -> impl Fn(&mut Damage, &mut Cx<Damage, Arena>) {
    move |hit, _| hit.amount += bonus
}

pub(crate) fn double(hit: &mut Damage, _: &mut Cx<Damage, Arena>) {
    hit.amount *= 2;
}

pub(crate) fn redirect(victim: Id) -> impl Fn(&mut Damage, &mut Cx<Damage, Arena>) {
    move |hit, cx| {
        hit.hostile.victim = victim;
        cx.reroute();
    }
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
            cx.detach();
        }
    }
}

/// Says its word and its holder for each hostile act that it sees, and for each turn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Crier(pub(crate) String);

#[seh::listener(save)]
impl Crier {
    #[on]
    fn cry(&self, holder: Id, _: &mut Hostile, cx: &mut Cx<Hostile, Arena>) {
        cx.world.say(format!("{} {holder}", self.0));
    }

    #[on(all)]
    fn count(&self, holder: Id, _: &mut Turn, cx: &mut Cx<Turn, Arena>) {
        cx.world.say(format!("{} {holder} turn", self.0));
    }
}

pub(crate) fn crier(word: &str) -> Crier {
    Crier(word.into())
}

/// Says its letter and its holder when a ping resolves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Herald(pub(crate) char);

#[seh::listener(save)]
impl Herald {
    #[on(PingStage::Resolve)]
    fn cry(&self, holder: Id, _: &mut Ping, cx: &mut Cx<Ping, Arena>) {
        cx.world.say(format!("{}{holder}", self.0));
    }
}

/// An error of the game's own.
#[derive(Debug, PartialEq)]
pub(crate) struct Died(pub(crate) Id);

impl fmt::Display for Died {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} died", self.0)
    }
}

impl error::Error for Died {}

pub(crate) fn panics<T>(f: impl FnOnce() -> T) -> bool {
    catch_unwind(AssertUnwindSafe(f)).is_err()
}

/// The hub's save, as JSON.
pub(crate) fn json<W: World<Target = Id>>(hub: &Hub<W>) -> String {
    serde_json::to_string(&hub.save().unwrap()).unwrap()
}

pub(crate) fn reloaded(hub: &Hub<Arena>) -> Hub<Arena> {
    let mut loaded = Hub::new();
    loaded.load(serde_json::from_str(&json(hub)).unwrap()).unwrap();
    loaded
}
