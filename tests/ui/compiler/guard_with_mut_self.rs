#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
#[event(world = Arena, stages(Cast(when = Self::is_ready)))]
struct Spell;

impl Spell {
    fn is_ready(&mut self, _: &Arena) -> bool {
        true
    }
}

fn main() {}
