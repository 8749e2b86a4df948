use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(tags)]
    powers: Vec<f32>,
}

fn main() {}
