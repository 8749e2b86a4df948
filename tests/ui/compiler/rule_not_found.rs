#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
#[event(world = Arena, stages(Cast(run = Self::resolve)))]
struct Spell;

fn main() {}
