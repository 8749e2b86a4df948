#[path = "../game.rs"]
mod game;

use game::{Arena, DamageStage};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).bind_any(|_, cx| cx.at(DamageStage::Modify, |_, _| {}));
}
