#[path = "../game.rs"]
mod game;

use game::Hostile;
use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(parent, target)]
    hostile: Hostile,
}

fn main() {}
