#[path = "../game.rs"]
mod game;

use game::{Damage, Hostile, Ocean};
use seh::prelude::*;

fn main() {
    Hub::new().dispatch(&mut Ocean, Damage(Hostile(1))).unwrap();
}
