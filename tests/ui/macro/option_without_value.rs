use seh::prelude::*;

#[derive(Event)]
#[event(world)]
struct Spell;

fn main() {}
