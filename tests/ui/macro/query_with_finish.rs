#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
#[event(query, world = Arena, stages(Add), finish = |_, _| ())]
struct Cost(u32);

fn main() {}
