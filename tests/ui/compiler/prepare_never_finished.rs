#![deny(unused_must_use)]

#[path = "../game.rs"]
mod game;

use game::{Arena, Heal};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.prepare(&mut Arena, Heal).to(1);
}
