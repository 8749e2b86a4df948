//! The spells, none of which knows of another card. Their texts are in `deck.rs`.
//!
//! Each is attached to the hero or minion that it was cast on, and goes when that minion does.

use seh::QueryCx;
use seh::prelude::*;
use serde::{Deserialize, Serialize};

use crate::deck::Card;
use crate::events::{
    Cause, Damage, DamageStage, Draw, DrawStage, Heal, Inspect, Play, Remark, Resolve, Strength,
    StrengthStage, TurnEnd,
};
use crate::id::{Id, Side};
use crate::table::Table;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Fireball;

#[seh::listener(save)]
impl Fireball {
    #[on]
    fn burn(&self, victim: Id, _: &mut Resolve, cx: &mut Cx<Resolve, Table>) -> seh::Result {
        cx.dispatch(Damage::from_enemy_spell(victim, 4))?;
        Ok(())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Storm;

#[seh::listener(save)]
impl Storm {
    #[on]
    fn rage(&self, caster: Id, _: &mut Resolve, cx: &mut Cx<Resolve, Table>) -> seh::Result {
        for (victim, _) in Side::BOTH.map(|side| cx.world.minions(side)).concat() {
            cx.dispatch(Damage::new(Cause::Spell, caster, victim, 2))?;
        }
        Ok(())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Blessing;

#[seh::listener(save)]
impl Blessing {
    #[on(StrengthStage::Add)]
    fn bless(&self, _: Id, strength: &mut Strength, _: &mut QueryCx<Table>) {
        strength.attack += 2;
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.push("Blessing".into());
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Frenzy;

#[seh::listener(save)]
impl Frenzy {
    #[on(StrengthStage::Multiply)]
    fn enrage(&self, _: Id, strength: &mut Strength, _: &mut QueryCx<Table>) {
        strength.attack *= 2;
    }

    #[on(all)]
    fn wear_off(&self, _: Id, _: &mut TurnEnd, cx: &mut Cx<TurnEnd, Table>) {
        cx.detach();
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.push("Frenzy".into());
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Poison {
    pub(crate) counters: u8,
}

#[seh::listener(save)]
impl Poison {
    #[on(finish, all)]
    fn sting(&mut self, victim: Id, _: &mut TurnEnd, cx: &mut Cx<TurnEnd, Table>) {
        cx.defer(Damage::from_enemy_spell(victim, 1));
        spend(&mut self.counters, 1, cx);
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.push(format!("Poison {}", self.counters));
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Ward {
    pub(crate) points: u8,
}

#[seh::listener(save)]
impl Ward {
    #[on(DamageStage::Prevent)]
    fn absorb(&mut self, _: Id, damage: &mut Damage, cx: &mut Cx<Damage, Table>) {
        let absorbed = self.points.min(damage.dealt().try_into().unwrap_or(u8::MAX));
        damage.prevented += i32::from(absorbed);
        spend(&mut self.points, absorbed, cx);
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.push(format!("Ward {}", self.points));
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Blight {
    pub(crate) counters: u8,
}

#[seh::listener(save)]
impl Blight {
    #[on(start)]
    fn fester(&mut self, hero: Id, heal: &mut Heal, cx: &mut Cx<Heal, Table>) -> seh::Result {
        spend(&mut self.counters, 1, cx);
        cx.dispatch(Remark("The Blight turns healing to harm", None))?;
        cx.replace(Damage::from_enemy_spell(hero, heal.amount))?;
        Ok(())
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.push(format!("Blight {}", self.counters));
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Counterspell;

#[seh::listener(save)]
impl Counterspell {
    fn is_enemy_spell(hero: Id, play: &Play, _: &Table) -> bool {
        play.is_spell() && play.side != hero.side()
    }

    #[on(start, all, once, only_if = Self::is_enemy_spell)]
    fn counter(&self, _: Id, _: &mut Play, cx: &mut Cx<Play, Table>) {
        cx.abort_with("It is countered");
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.push("Counterspell".into());
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Hush {
    pub(crate) silenced: Vec<Binding>,
}

#[seh::listener(save)]
impl Hush {
    #[on(only_if = |resolve, _| resolve.card == Card::Hush)]
    fn silence(&mut self, victim: Id, _: &mut Resolve, cx: &mut Cx<Resolve, Table>) {
        for info in cx.bindings(victim) {
            if Some(info.binding) != cx.binding() {
                cx.suspend(info.binding);
                self.silenced.push(info.binding);
            }
        }
    }

    #[on(finish, all)]
    fn lift(&self, victim: Id, end: &mut TurnEnd, cx: &mut Cx<TurnEnd, Table>) {
        if end.0 == victim.side() {
            for &binding in &self.silenced {
                cx.resume(binding);
            }
            cx.detach();
        }
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.push("silenced".into());
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Famine {
    pub(crate) counters: u8,
}

#[seh::listener(save)]
impl Famine {
    fn is_victims_draw(hero: Id, draw: &Draw, _: &Table) -> bool {
        draw.side == hero.side()
    }

    #[on(all, only_if = Self::is_victims_draw)]
    fn offer(&self, _: Id, draw: &mut Draw, cx: &mut Cx<Draw, Table>) {
        draw.offers.push((Card::Famine, cx.binding()));
    }

    #[on(DrawStage::Replace, all, only_if = Self::is_victims_draw)]
    fn starve(&mut self, hero: Id, _: &mut Draw, cx: &mut Cx<Draw, Table>) -> seh::Result {
        spend(&mut self.counters, 1, cx);
        cx.dispatch(Remark("The Famine turns a draw to harm", None))?;
        cx.replace(Damage::from_enemy_spell(hero, 2))?;
        Ok(())
    }

    #[on]
    fn show(&self, _: Id, look: &mut Inspect, _: &mut Cx<Inspect, Table>) {
        look.notes.push(format!("Famine {}", self.counters));
    }
}

/// Takes counters off the spell that is running, which ends with its last.
fn spend<E>(counters: &mut u8, spent: u8, cx: &mut Cx<E, Table>) {
    *counters = counters.saturating_sub(spent);
    if *counters == 0 {
        cx.detach();
    }
}
