#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(target)]
    caster: u32,
}

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.dispatch(&mut Arena, Spell { caster: 1 }).unwrap();
}
