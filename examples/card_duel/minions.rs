//! The minions, none of which knows of another card. Their texts are in `deck.rs`.
//!
//! Each is attached to its slot, and hears what is sent there. With `all` it hears the whole table.

use std::mem;

use seh::QueryCx;
use seh::prelude::*;
use serde::{Deserialize, Serialize};

use crate::deck::Card;
use crate::events::{
    Attack, Cause, Damage, DamageStage, Death, Draw, DrawStage, Heal, Inspect, Remark, Resolve,
    SpellDamage, SpellDamageStage, Strength, StrengthStage, TurnEnd,
};
use crate::id::{Id, Side};
use crate::question::Question;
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
    fn grow(&self, _: Id, strength: &mut Strength, _: &mut QueryCx<Table>) {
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
        cx.dispatch(Draw::new(me.side()))?;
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
    fn inspire(&self, me: Id, strength: &mut Strength, _: &mut QueryCx<Table>) {
        if strength.minion != me && strength.minion.side() == me.side() {
            strength.attack += 1;
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Pyromancer;

#[seh::listener(save)]
impl Pyromancer {
    #[on(SpellDamageStage::Add, all)]
    fn kindle(&self, me: Id, spell: &mut SpellDamage, _: &mut QueryCx<Table>) {
        if spell.caster == me.side() {
            spell.amount += 1;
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
    /// After `reroute`, the cards on the Bodyguard meet the blow, and those on the hero do not.
    #[on(DamageStage::Aim, all)]
    fn step_in(&self, me: Id, damage: &mut Damage, cx: &mut Cx<Damage, Table>) {
        if damage.victim == me.side().hero() {
            damage.victim = me;
            cx.reroute();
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

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Scout;

#[seh::listener(save)]
impl Scout {
    #[on(only_if = |resolve, _| resolve.card == Card::Scout)]
    fn discover(&self, me: Id, _: &mut Resolve, cx: &mut Cx<Resolve, Table>) -> seh::Result {
        let deck = &mut cx.world[me.side()].deck;
        let mut seen = deck.split_off(deck.len().saturating_sub(3));
        if seen.is_empty() {
            return Ok(());
        }
        let question = Question::new(me.side(), "Take which card? The rest go under your deck.");
        let taken = cx.choose(question, seen.iter().rev().copied())?;
        seen.retain(|&card| card != taken);
        let player = &mut cx.world[me.side()];
        player.hand.push(taken);
        player.deck.splice(..0, seen);
        cx.dispatch(Remark("The Scout finds a card", None))?;
        Ok(())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Mimic {
    pub(crate) copied: Option<Card>,
}

#[seh::listener(save)]
impl Mimic {
    #[on(only_if = |resolve, _| resolve.card == Card::Mimic)]
    fn imitate(&mut self, me: Id, _: &mut Resolve, cx: &mut Cx<Resolve, Table>) -> seh::Result {
        let mut models = Side::BOTH.map(|side| cx.world.minions(side)).concat();
        models.retain(|(_, minion)| minion.card != Card::Mimic);
        if models.is_empty() {
            return Ok(());
        }
        let question = Question::new(me.side(), "Copy whose ability?");
        let model = cx.choose(question, models.iter().map(|&(id, _)| id))?;
        // A minion's own ability is older than any spell on it. Its counters are copied too.
        if let Some(ability) = cx.bindings(model).first() {
            cx.copy(ability.binding, me);
        }
        self.copied = cx.world.minion(model).map(|minion| minion.card);
        cx.dispatch(Remark("The Mimic takes after", Some(model)))?;
        Ok(())
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.extend(self.copied.map(|card| format!("as {card}")));
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Warlock;

#[seh::listener(save)]
impl Warlock {
    const PRICE: i32 = 2;

    fn can_bargain(me: Id, death: &Death, table: &Table) -> bool {
        death.minion != me && table[me.side()].life > Self::PRICE && table.winner().is_none()
    }

    #[on(finish, all, only_if = Self::can_bargain)]
    fn bargain(&self, me: Id, _: &mut Death, cx: &mut Cx<Death, Table>) -> seh::Result {
        if cx.choose(
            Question::new(me.side(), "Pay the Warlock 2 life to draw a card?"),
            [true, false],
        )? {
            cx.world[me.side()].life -= Self::PRICE;
            cx.dispatch(Remark("The Warlock takes 2 life from", Some(me.side().hero())))?;
            cx.dispatch(Draw::new(me.side()))?;
        }
        Ok(())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sage;

#[seh::listener(save)]
impl Sage {
    /// This method does not hear the draws that its own callback sends, so they do not loop.
    #[on(all)]
    fn offer(&self, me: Id, draw: &mut Draw, cx: &mut Cx<Draw, Table>) {
        if draw.side == me.side() {
            draw.offers.push((Card::Sage, cx.binding()));
            cx.at(DrawStage::Replace, |draw, cx| {
                cx.dispatch(Remark("The Sage doubles a draw", None))?;
                cx.replace(Draw::new(draw.side))?;
                cx.replace(Draw::new(draw.side))?;
                Ok(())
            });
        }
    }
}
