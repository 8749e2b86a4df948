#[path = "../game.rs"]
mod game;

use game::Hostile;
use seh::prelude::*;

#[derive(Event)]
#[event(query, stages(Add))]
struct Cost(#[event(parent)] Hostile);

fn main() {}
