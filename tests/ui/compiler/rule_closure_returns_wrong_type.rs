#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
#[event(world = Arena, stages(Cast(run = |_, _| true)))]
struct Spell;

fn main() {}
