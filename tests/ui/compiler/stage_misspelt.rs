#[path = "../game.rs"]
mod game;

use game::{Arena, DamageStage};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).at(DamageStage::Modfy, |_, _| {});
}
