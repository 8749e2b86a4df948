#[path = "../game.rs"]
mod game;

use game::{Arena, Damage, DamageStage};
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

#[seh::listener]
impl Shield {
    #[on(DamageStage::Modify, DamageStage::Apply)]
    fn absorb(&self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
}

fn main() {}
