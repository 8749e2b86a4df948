#[path = "../game.rs"]
mod game;

use game::{Arena, Damage, HealStage};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).bind(|_: &mut Damage, cx| cx.at(HealStage::Restore, |_, _| {}));
}
