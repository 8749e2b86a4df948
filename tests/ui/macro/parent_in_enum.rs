#[path = "../game.rs"]
mod game;

use game::Hostile;
use seh::prelude::*;

#[derive(Event)]
enum Spell {
    Curse(#[event(parent)] Hostile),
    Light,
}

fn main() {}
