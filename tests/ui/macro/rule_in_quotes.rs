#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
#[event(world = Arena, start = "Self::cast")]
struct Spell;

impl Spell {
    fn cast(&mut self, _: &mut Cx<Self, Arena>) {}
}

fn main() {}
