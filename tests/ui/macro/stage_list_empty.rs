use seh::prelude::*;

#[derive(Event)]
#[event(stages())]
struct Spell;

fn main() {}
