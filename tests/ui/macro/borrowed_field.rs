#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
struct Spell<'a> {
    words: &'a str,
}

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.dispatch(&mut Arena, Spell { words: "lux" }).unwrap();
}
