use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(target)]
    #[event(target)]
    caster: usize,
}

fn main() {}
