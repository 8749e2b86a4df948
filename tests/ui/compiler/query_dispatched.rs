#[path = "../game.rs"]
mod game;

use game::{Arena, Speed};
use seh::prelude::*;

fn main() {
    let _ = Hub::new().dispatch(&mut Arena, Speed(0));
}
