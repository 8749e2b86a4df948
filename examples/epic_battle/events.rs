//! The rules of combat. No event knows of any ability.

use std::error::Error;
use std::fmt;

use seh::prelude::*;

use crate::arena::{Arena, Id};

/// Anything that one fighter does to harm another. Both of them hear it.
#[derive(Event)]
pub(crate) struct Hostile {
    #[event(target)]
    pub(crate) aggressor: Id,
    #[event(target)]
    pub(crate) victim: Id,
}

/// A swing, with an even chance to deal 1 to 40 damage.
#[derive(Event)]
#[event(
    world = Arena,
    stages(
        DetermineHit(run = Self::roll_to_hit),
        Miss(when = |attack, _| !attack.hit),
        Hit(when = |attack, _| attack.hit),
    ),
    finish = Self::deal_damage,
)]
pub(crate) struct MeleeAttack {
    #[event(parent)]
    pub(crate) hostile: Hostile,
    pub(crate) hit: bool,
}

impl MeleeAttack {
    pub(crate) fn new(aggressor: Id, victim: Id) -> Self {
        Self { hostile: Hostile { aggressor, victim }, hit: false }
    }

    fn roll_to_hit(&mut self, cx: &mut Cx<Self, Arena>) {
        self.hit = cx.world.one_in(2);
    }

    fn deal_damage(&mut self, cx: &mut Cx<Self, Arena>) -> seh::Result {
        if self.hit {
            let amount = cx.world.dice.i32(1..=40);
            cx.dispatch(Damage::new(self.hostile.aggressor, self.hostile.victim, amount))?;
        }
        Ok(())
    }
}

/// A loss of hp. It fails with [`Death`] if the victim has none left.
#[derive(Event)]
#[event(
    world = Arena,
    stages(
        /// Settles who deals it and who receives it.
        Targets,
        /// Settles how much.
        Modify,
        Apply(run = Self::apply),
    ),
    finish = Self::check_for_death,
)]
pub(crate) struct Damage {
    #[event(parent)]
    pub(crate) hostile: Hostile,
    pub(crate) amount: i32,
    // With a field for each kind of change, the order of the changes does not matter.
    pub(crate) bonus: i32,
    pub(crate) multiplier: f64,
    pub(crate) reduction: i32,
}

impl Damage {
    pub(crate) fn new(aggressor: Id, victim: Id, amount: i32) -> Self {
        let hostile = Hostile { aggressor, victim };
        Self { hostile, amount, bonus: 0, multiplier: 1.0, reduction: 0 }
    }

    /// The hp that it takes. Damage never heals.
    pub(crate) fn total(&self) -> i32 {
        let raised = f64::from(self.amount + self.bonus) * self.multiplier;
        (raised - f64::from(self.reduction)).round().max(0.0) as i32
    }

    fn apply(&mut self, cx: &mut Cx<Self, Arena>) {
        cx.world.hp.entry(self.hostile.victim).and_modify(|hp| *hp = (*hp - self.total()).max(0));
    }

    fn check_for_death(&mut self, cx: &mut Cx<Self, Arena>) -> seh::Result {
        let Hostile { aggressor, victim } = self.hostile;
        if cx.world.hp[&victim] == 0 {
            return Err(Death { fallen: victim, killer: aggressor }.into());
        }
        Ok(())
    }
}

/// The end of a battle. As an error, it leaves every event that is in flight.
#[derive(Debug, PartialEq)]
pub(crate) struct Death {
    pub(crate) fallen: Id,
    pub(crate) killer: Id,
}

impl fmt::Display for Death {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} dies, and {} wins", self.fallen, self.killer)
    }
}

impl Error for Death {}
