use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(parent)]
    echo: Box<Spell>,
}

fn main() {}
