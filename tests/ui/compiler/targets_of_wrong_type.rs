#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
#[event(world = Arena)]
struct Spell {
    #[event(targets)]
    victims: Vec<u32>,
}

fn main() {}
