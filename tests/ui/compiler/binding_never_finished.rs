#![deny(unused_must_use)]

#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).once();
}
