//! The `deep` workload.

use std::hint::black_box;

use seh::prelude::*;

use super::NO_FAILURE;
use super::game::{Game, repeat};
use crate::workload::{Case, light_blow};

#[derive(Event)]
#[event(stages(Declare))]
struct Action {
    #[event(target)]
    from: u64,
    #[event(target)]
    to: u64,
    amount: u32,
}

#[derive(Event)]
#[event(stages(Provoke))]
struct Hostile(#[event(parent)] Action);

#[derive(Event)]
#[event(stages(Aim))]
struct Attack(#[event(parent)] Hostile);

#[derive(Event)]
#[event(stages(Swing))]
struct Melee(#[event(parent)] Attack);

#[derive(Event)]
#[event(stages(Pierce))]
struct Stab(#[event(parent)] Melee);

#[derive(Event)]
#[event(world = Game, stages(Apply(run = |hit, cx| cx.world.sum.mark(hit.0.0.0.0.0.amount))))]
struct Backstab(#[event(parent)] Stab);

/// Declares listeners that each add to the amount, in one ancestor's stage.
macro_rules! listeners {
    ($($name:ident at $stages:ident::$stage:ident: |$it:ident: $event:ident| $amount:expr;)*) => {$(
        #[derive(Clone)]
        struct $name(u32);

        #[seh::listener]
        impl $name {
            #[on($stages::$stage)]
            fn add(&mut self, _: u64, $it: &mut $event, _: &mut Cx<$event, Game>) {
                self.0 += 1;
                $amount += self.0 & 7;
            }
        }
    )*};
}

listeners! {
    Haste at ActionStage::Declare: |it: Action| it.amount;
    Malice at HostileStage::Provoke: |it: Hostile| it.0.amount;
    Rage at AttackStage::Aim: |it: Attack| it.0.0.amount;
    Bruise at MeleeStage::Swing: |it: Melee| it.0.0.0.amount;
    Wound at StabStage::Pierce: |it: Stab| it.0.0.0.0.amount;
}

pub(super) fn deep() -> Case {
    let mut hub = Hub::new();
    hub.attach(0, Haste(0));
    hub.attach(0, Malice(1));
    hub.attach(0, Rage(2));
    hub.attach(1, Bruise(3));
    hub.attach(1, Wound(4));
    repeat(hub, |hub, game, i| {
        let action = Action { from: black_box(0), to: black_box(1), amount: light_blow(i) };
        hub.dispatch(game, Backstab(Stab(Melee(Attack(Hostile(action)))))).expect(NO_FAILURE);
    })
}
