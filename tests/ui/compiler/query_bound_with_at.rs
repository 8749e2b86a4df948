#[path = "../game.rs"]
mod game;

use game::{Arena, SpeedStage};
use seh::prelude::*;

fn main() {
    Hub::<Arena>::new().on(0).at(SpeedStage::Add, |_, _| ());
}
