use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(target, targets)]
    caster: usize,
}

fn main() {}
