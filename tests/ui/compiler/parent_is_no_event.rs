#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

struct Magic;

#[derive(Event)]
struct Spell {
    #[event(parent)]
    magic: Magic,
}

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.dispatch(&mut Arena, Spell { magic: Magic }).unwrap();
}
