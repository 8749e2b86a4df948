#[path = "../game.rs"]
mod game;

use game::{Arena, Damage, HealStage};
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

#[seh::listener]
impl Shield {
    #[on(HealStage::Restore)]
    fn absorb(&self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
}

fn main() {}
