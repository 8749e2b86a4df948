//! What the game itself knows: its world, its events and two built-in effects.

use seh::prelude::*;
use seh::{Failure, QueryCx, Recovery};
use serde::{Deserialize, Serialize};

use crate::script::Scripts;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fighter {
    Hero,
    Ogre,
}

pub(crate) struct Arena {
    /// Indexed by `Fighter`.
    pub(crate) health: [i64; 2],
    pub(crate) scripts: Scripts,
}

impl World for Arena {
    type Target = Fighter;

    fn answer_failure(&mut self, failure: &Failure<Fighter>) -> Recovery {
        println!("Switched off {}", failure.error);
        Recovery::Disconnect
    }
}

/// The numbers of an event that a script may edit.
pub(crate) trait Fields {
    fn fields(&mut self) -> Vec<(&'static str, &mut i64)>;
}

/// How hard a fighter hits.
#[derive(Clone, Event)]
#[event(query, stages(Add, Multiply), exposes = dyn Fields)]
pub(crate) struct Strength {
    #[event(target)]
    pub(crate) of: Fighter,
    pub(crate) value: i64,
}

impl Fields for Strength {
    fn fields(&mut self) -> Vec<(&'static str, &mut i64)> {
        vec![("value", &mut self.value)]
    }
}

/// A fighter is hit.
#[derive(Event)]
#[event(world = Arena, stages(Modify, Apply(run = Self::apply)), exposes = dyn Fields)]
pub(crate) struct Damage {
    #[event(target)]
    pub(crate) to: Fighter,
    pub(crate) amount: i64,
}

impl Damage {
    fn apply(&mut self, cx: &mut Cx<Self, Arena>) {
        let health = &mut cx.world.health[self.to as usize];
        let lost = self.amount.min(*health).max(0);
        *health -= lost;
        println!("{:?} loses {lost} health", self.to);
    }
}

impl Fields for Damage {
    fn fields(&mut self) -> Vec<(&'static str, &mut i64)> {
        vec![("amount", &mut self.amount)]
    }
}

/// A listener that the player can see, whatever its type.
pub(crate) trait Effect {
    fn label(&self) -> String;
}

#[derive(Clone, Serialize, Deserialize)]
struct Weapon {
    bonus: i64,
}

#[seh::listener(save, exposes = dyn Effect)]
impl Weapon {
    #[on(StrengthStage::Add)]
    fn add(&self, _holder: Fighter, strength: &mut Strength, _: &mut QueryCx<Arena>) {
        strength.value = strength.value.saturating_add(self.bonus);
    }
}

impl Effect for Weapon {
    fn label(&self) -> String {
        format!("Weapon {:+}", self.bonus)
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Armour {
    points: i64,
}

#[seh::listener(save, exposes = dyn Effect)]
impl Armour {
    #[on(DamageStage::Modify)]
    fn absorb(&self, _holder: Fighter, hit: &mut Damage, _: &mut Cx<Damage, Arena>) {
        hit.amount = hit.amount.saturating_sub(self.points);
    }
}

impl Effect for Armour {
    fn label(&self) -> String {
        format!("Armour {}", self.points)
    }
}
