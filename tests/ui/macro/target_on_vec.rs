#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(target)]
    victims: Vec<usize>,
}

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.dispatch(&mut Arena, Spell { victims: vec![1] }).unwrap();
}
