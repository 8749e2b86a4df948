#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

struct Rain;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.dispatch(&mut Arena, Rain).unwrap();
}
