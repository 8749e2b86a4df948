use seh::prelude::*;

#[derive(Event)]
#[event(target)]
struct Spell;

fn main() {}
