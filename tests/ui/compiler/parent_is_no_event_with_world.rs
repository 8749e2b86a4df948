#[path = "../game.rs"]
mod game;

use game::{Arena, Hostile};
use seh::prelude::*;

struct Magic;

#[derive(Event)]
#[event(world = Arena)]
struct Spell {
    #[event(parent)]
    hostile: Hostile,
    #[event(parent)]
    magic: Magic,
}

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.dispatch(&mut Arena, Spell { hostile: Hostile(1), magic: Magic }).unwrap();
}
