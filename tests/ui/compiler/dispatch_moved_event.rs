#[path = "../game.rs"]
mod game;

use game::{Arena, Heal};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    let heal = Heal;
    hub.dispatch(&mut Arena, heal).unwrap();
    hub.dispatch(&mut Arena, heal).unwrap();
}
