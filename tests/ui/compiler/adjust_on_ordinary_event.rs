#[path = "../game.rs"]
mod game;

use game::{Arena, DamageStage};
use seh::prelude::*;

fn main() {
    Hub::<Arena>::new().on(0).adjust(DamageStage::Modify, |_, _| ());
}
