#[path = "../game.rs"]
mod game;

use game::{Arena, Damage, DamageStage};
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

#[seh::listener]
impl Shield {
    #[on(DamageStage::Modify, priorty = 5)]
    fn absorb(&self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
}

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).attach(Shield);
}
