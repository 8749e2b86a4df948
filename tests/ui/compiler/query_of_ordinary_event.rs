#[path = "../game.rs"]
mod game;

use game::{Arena, Hostile};
use seh::prelude::*;

fn main() {
    let _ = Hub::new().query(&Arena, Hostile(0));
}
