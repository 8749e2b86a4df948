//! The minions, none of which knows of another card. Their texts are in `deck.rs`.
//!
//! Each is attached to its slot, and hears what is sent there. With `all` it hears the whole table.

use std::mem;

use seh::prelude::*;
use serde::{Deserialize, Serialize};

use crate::events::{
    Attack, Cause, Damage, DamageStage, Death, Draw, Heal, Inspect, Strength, StrengthStage,
    TurnEnd,
};
use crate::id::Id;
use crate::table::Table;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Squire {
    pub(crate) shielded: bool,
}

#[seh::listener(save)]
impl Squire {
    #[on(DamageStage::Prevent)]
    fn block(&mut self, _: Id, damage: &mut Damage, _: &mut Cx<Damage, Table>) {
        if mem::take(&mut self.shielded) {
            damage.prevented = damage.amount;
        }
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.push(if self.shielded { "shielded" } else { "shield spent" }.into());
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Bomber;

#[seh::listener(save)]
impl Bomber {
    #[on(finish)]
    fn explode(&self, me: Id, _: &mut Death, cx: &mut Cx<Death, Table>) -> seh::Result {
        for (enemy, _) in cx.world.minions(me.side().foe()) {
            cx.dispatch(Damage::new(Cause::Ability, me, enemy, 2))?;
        }
        Ok(())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Ghoul {
    pub(crate) counters: u8,
}

#[seh::listener(save)]
impl Ghoul {
    #[on(finish, all)]
    fn feed(&mut self, _: Id, _: &mut Death, _: &mut Cx<Death, Table>) {
        self.counters = self.counters.saturating_add(1);
    }

    #[on(StrengthStage::Add)]
    fn grow(&self, _: Id, strength: &mut Strength, _: &mut Cx<Strength, Table>) {
        strength.attack += i32::from(self.counters);
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.push(format!("counters {}", self.counters));
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Scholar;

#[seh::listener(save)]
impl Scholar {
    #[on(finish)]
    fn bequeath(&self, me: Id, _: &mut Death, cx: &mut Cx<Death, Table>) -> seh::Result {
        cx.dispatch(Draw(me.side()))?;
        Ok(())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Priest;

#[seh::listener(save)]
impl Priest {
    #[on(finish, all)]
    fn pray(&self, me: Id, end: &mut TurnEnd, cx: &mut Cx<TurnEnd, Table>) -> seh::Result {
        if end.0 == me.side() {
            cx.dispatch(Heal { hero: me.side().hero(), amount: 2 })?;
        }
        Ok(())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Captain;

#[seh::listener(save)]
impl Captain {
    #[on(StrengthStage::Add, all)]
    fn inspire(&self, me: Id, strength: &mut Strength, _: &mut Cx<Strength, Table>) {
        if strength.minion != me && strength.minion.side() == me.side() {
            strength.attack += 1;
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Pyromancer;

#[seh::listener(save)]
impl Pyromancer {
    #[on(DamageStage::Raise, all, when = tag(Cause::Spell))]
    fn kindle(&self, me: Id, damage: &mut Damage, _: &mut Cx<Damage, Table>) {
        if damage.source.side() == me.side() {
            damage.amount += 1;
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Vampire;

#[seh::listener(save)]
impl Vampire {
    #[on(finish, all)]
    fn drink(&self, me: Id, damage: &mut Damage, cx: &mut Cx<Damage, Table>) -> seh::Result {
        if damage.source == me && damage.dealt() > 0 {
            cx.dispatch(Heal { hero: me.side().hero(), amount: damage.dealt() })?;
        }
        Ok(())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Bodyguard;

#[seh::listener(save)]
impl Bodyguard {
    /// An event's route is fixed, so only a new one reaches the cards on the new victim.
    #[on(start, all)]
    fn step_in(&self, me: Id, damage: &mut Damage, cx: &mut Cx<Damage, Table>) {
        if damage.victim == me.side().hero() && !cx.is_aborted() {
            cx.abort_with("The Bodyguard steps in");
            cx.on_abort(move |damage, cx| {
                cx.dispatch(Damage { victim: me, ..*damage })?;
                Ok(())
            });
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sentinel;

#[seh::listener(save)]
impl Sentinel {
    #[on(all)]
    fn forbid(&self, me: Id, attack: &mut Attack, cx: &mut Cx<Attack, Table>) {
        if attack.defender == me.side().hero() {
            cx.abort_with("the Sentinel bars the way");
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Phoenix {
    pub(crate) reborn: bool,
}

#[seh::listener(save)]
impl Phoenix {
    #[on(start)]
    fn rise(&mut self, me: Id, _: &mut Death, cx: &mut Cx<Death, Table>) {
        if let Some(minion) = cx.world.minion_mut(me)
            && !self.reborn
        {
            self.reborn = true;
            minion.health = 2;
            cx.abort_with("The Phoenix rises from its ashes");
        }
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.extend(self.reborn.then(|| "reborn".into()));
    }
}
