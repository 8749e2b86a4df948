#[path = "../game.rs"]
mod game;

use game::{Arena, DamageStage, Heal};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.prepare(&mut Arena, Heal).at(DamageStage::Modify, |_, _| {}).dispatch().unwrap();
}
