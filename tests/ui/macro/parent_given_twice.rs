#[path = "../game.rs"]
mod game;

use game::Hostile;
use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(parent)]
    first: Hostile,
    #[event(parent)]
    second: Hostile,
}

fn main() {}
