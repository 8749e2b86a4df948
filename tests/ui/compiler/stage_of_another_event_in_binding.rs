#[path = "../game.rs"]
mod game;

use game::{Arena, Damage, HealStage};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).at(HealStage::Restore, |_: &mut Damage, _| {});
}
