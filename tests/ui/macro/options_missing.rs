use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event]
    caster: usize,
}

fn main() {}
