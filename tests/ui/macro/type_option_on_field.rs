use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(start = |_, _| {})]
    caster: usize,
}

fn main() {}
