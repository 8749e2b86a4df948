//! A random game answered through `attempt`, one answer at a time, is the same game as one that the
//! world answers.

use std::collections::VecDeque;

use fastrand::Rng;
use seh::prelude::*;
use seh::{Attempt, Choice, Error};
use serde::{Deserialize, Serialize};

use crate::world::{Id, json};

const SEEDS: u64 = 100;
const TURNS: usize = 8;
const TARGETS: usize = 4;
const CALLS_A_TURN: u32 = 12;

#[derive(Clone, Debug, PartialEq)]
struct Table {
    /// It decides what each call does, and is rolled back with the rest.
    dice: Rng,
    calls_left: u32,
    effects: Vec<Binding>,
    log: Vec<String>,
    /// The computer player, if there is one, and the answers that it has given.
    player: Option<(Rng, VecDeque<usize>)>,
}

impl World for Table {
    type Target = Id;

    fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
        (of > 1).then_some(0)
    }

    fn parent(&self, of: Id) -> Option<Id> {
        of.checked_sub(1)
    }

    fn answer_choice(&mut self, choice: &Choice) -> Option<usize> {
        let (whim, given) = self.player.as_mut()?;
        Some(*given.push_back_mut(whim.usize(..choice.len())))
    }
}

#[derive(Event)]
#[event(world = Table, stages(Aim, Land(run = improvise)))]
struct Spell {
    #[event(target)]
    to: Id,
    power: usize,
}

#[derive(Clone, Serialize, Deserialize)]
struct Charm;

#[seh::listener(save)]
impl Charm {
    #[on]
    #[on(SpellStage::Aim)]
    fn react(&self, _: Id, spell: &mut Spell, cx: &mut Cx<Spell, Table>) -> seh::Result {
        improvise(spell, cx)
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Battery(u32);

#[seh::listener(save)]
impl Battery {
    #[on(finish)]
    fn charge(&mut self, _: Id, _: &mut Spell, cx: &mut Cx<Spell, Table>) -> seh::Result {
        self.0 += cx.choose("Charge by", 0..2)?;
        Ok(())
    }
}

/// Does one random thing, to a target that the player chooses.
fn improvise(spell: &mut Spell, cx: &mut Cx<Spell, Table>) -> seh::Result {
    let Some(calls_left) = cx.world.calls_left.checked_sub(1) else { return Ok(()) };
    cx.world.calls_left = calls_left;
    let (deed, options) = (cx.world.dice.u32(..16), cx.world.dice.usize(1..=TARGETS));
    let effect = cx.world.effects[cx.world.dice.usize(..cx.world.effects.len())];
    let to = cx.choose(deed, 0..options)?;
    cx.world.log.push(format!("{:?} does {deed} to {to}", cx.binding()));

    let next = Spell { to, power: spell.power + 1 };
    match deed {
        0 => _ = cx.dispatch(next)?,
        1 => _ = cx.fire(to, next)?,
        2 => _ = cx.replace(next)?,
        3 => cx.prepare(next).finish(improvise).defer()?,
        4 => cx.defer(next),
        5 => cx.at(SpellStage::Land, improvise),
        6 => {
            spell.to = to;
            cx.reroute();
        }
        7 => cx.order_by(|waiting, _| waiting.holder != Some(to)),
        8 | 9 => {
            let new = if deed == 8 { Some(cx.attach(to, Charm)) } else { cx.copy(effect, to) };
            cx.world.effects.extend(new);
        }
        10 => _ = cx.transfer(effect, to),
        11 => cx.suspend(effect),
        12 => cx.resume(effect),
        13 => cx.disconnect(effect),
        14 if to == 0 => cx.abort(),
        _ => spell.power += to,
    }
    Ok(())
}

fn take_turn(scope: &mut Scope<Table>) -> Result<usize, Error> {
    scope.world.calls_left = CALLS_A_TURN;
    let to = scope.choose("Cast at", 0..TARGETS)?;
    Ok(scope.dispatch(Spell { to, power: 0 })?.event.power)
}

fn deal(seed: u64) -> (Hub<Table>, Table) {
    let (mut hub, mut dice) = (Hub::new(), Rng::with_seed(seed));
    let mut effects: Vec<_> = (0..5).map(|_| hub.attach(dice.usize(..TARGETS), Charm)).collect();
    effects.push(hub.attach(0, Battery(0)));
    hub.start_trace();
    (hub, Table { dice, calls_left: 0, effects, log: Vec::new(), player: None })
}

#[test]
fn a_game_answered_by_attempts_ends_as_one_answered_by_the_world() {
    let mut questions = 0;
    for seed in 0..SEEDS {
        let (mut hub, mut table) = deal(seed);
        table.player = Some((Rng::with_seed(!seed), VecDeque::new()));
        let powers = [(); TURNS].map(|()| take_turn(&mut hub.with(&mut table)).unwrap());
        let (_, mut script) = table.player.take().unwrap();
        questions += script.len();

        let (mut replayed_hub, mut replayed) = deal(seed);
        for power in powers {
            let (mut answers, log_before) = (Vec::new(), replayed.log.len());
            let replayed_power = loop {
                match replayed_hub.attempt(&mut replayed, &answers, take_turn).unwrap() {
                    Attempt::Done(power) => break power,
                    Attempt::Asks(pending) => {
                        assert!(table.log.starts_with(&pending.world.log), "seed {seed}");
                        assert_eq!(replayed.log.len(), log_before, "seed {seed}");
                        answers.push(script.pop_front().expect("no more is asked than before"));
                    }
                }
            };
            assert_eq!(replayed_power, power, "seed {seed}");
        }

        assert!(script.is_empty(), "seed {seed}: answers were left");
        assert_eq!(replayed, table, "seed {seed}");
        assert_eq!(json(&replayed_hub), json(&hub), "seed {seed}");
        let traces = [replayed_hub, hub].map(|mut hub| hub.stop_trace().to_string());
        assert_eq!(traces[0], traces[1], "seed {seed}");
    }
    assert!(questions > SEEDS as usize * TURNS * 3, "only {questions} questions were asked");
}
