use seh::prelude::*;

#[derive(Event)]
#[event(cancellable)]
struct Spell;

fn main() {}
