#[path = "../game.rs"]
mod game;

use game::{Damage, Ocean};
use seh::prelude::*;

#[derive(Event)]
#[event(world = Ocean)]
struct Bite {
    #[event(parent)]
    damage: Damage,
}

fn main() {}
