#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
union Spell {
    power: u32,
    chance: f32,
}

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.dispatch(&mut Arena, Spell { power: 1 }).unwrap();
}
