use seh::prelude::*;

#[derive(Event)]
#[event(stages(Cast(when = |_, _| true)))]
struct Spell;

fn main() {}
