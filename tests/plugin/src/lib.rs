//! A plug-in: events to inherit from, and listeners that only a save names.

use seh::prelude::*;

#[derive(Debug)]
pub struct Arena;

impl World for Arena {
    type Target = u32;
}

#[derive(Debug, Event)]
#[event(world = Arena, stages(Modify, Clamp(run = Self::clamp)))]
pub struct Damage {
    #[event(target)]
    pub victim: u32,
    pub amount: i32,
}

impl Damage {
    fn clamp(&mut self, _: &mut Cx<Self, Arena>) {
        self.amount = self.amount.min(15);
    }
}

/// Nothing refers to this module, so the linker keeps it only for the catalogue's sake.
mod unmentioned {
    use super::*;

    #[derive(Event)]
    struct Frost;

    #[derive(Clone, serde::Serialize, serde::Deserialize)]
    struct Ward(i32);

    #[seh::listener(save)]
    impl Ward {
        #[on(DamageStage::Modify)]
        fn soften(&self, _: u32, hit: &mut Damage, _: &mut Cx<Damage, Arena>) {
            hit.amount -= self.0;
        }
    }
}
