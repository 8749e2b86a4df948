#[path = "../game.rs"]
mod game;

use game::{Arena, Speed};
use seh::prelude::*;

fn main() {
    Hub::<Arena>::new().on(0).bind(|_: &mut Speed, _| ());
}
