#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
#[event(stages(Cast(run = Self::cast)))]
struct Spell;

impl Spell {
    fn cast(&mut self, _: &mut Cx<Self, Arena>) {}
}

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).at(SpellStage::Cast, |_, _| {});
    hub.dispatch(&mut Arena, Spell).unwrap();
}
