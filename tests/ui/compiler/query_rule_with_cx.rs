#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
#[event(query, world = Arena, stages(Add(run = Self::add)))]
struct Cost;

impl Cost {
    fn add(&mut self, _: &mut Cx<Self, Arena>) {}
}

fn main() {}
