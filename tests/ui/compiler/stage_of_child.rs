#[path = "../game.rs"]
mod game;

use game::{Arena, DamageStage, Hostile};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).bind(|_: &mut Hostile, cx| cx.at(DamageStage::Modify, |_, _| {}));
}
