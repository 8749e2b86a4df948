use seh::prelude::*;

#[derive(Event)]
#[event(stages(#[event(run = cast)] Cast))]
struct Spell;

fn main() {}
