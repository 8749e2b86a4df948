#[path = "../game.rs"]
mod game;

use game::{Arena, Damage, Heal};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).only_if(|_: &Heal, _| true).bind(|_: &mut Damage, _| {});
}
