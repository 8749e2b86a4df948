use seh::prelude::*;

#[derive(Event)]
#[event(stage_derive(Default))]
struct Spell;

fn main() {}
