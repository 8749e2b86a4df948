use seh::prelude::*;

#[derive(Event)]
enum Spell {
    #[event(target)]
    Curse(usize),
    Light,
}

fn main() {}
