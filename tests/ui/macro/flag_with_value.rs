use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(target = true)]
    caster: usize,
}

fn main() {}
