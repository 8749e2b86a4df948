use seh::prelude::*;

#[derive(Event)]
#[event(stages(Cast), stage_derive(Debug))]
struct Spell;

fn main() {}
