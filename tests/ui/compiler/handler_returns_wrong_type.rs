#[path = "../game.rs"]
mod game;

use game::{Arena, Heal};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).bind(|_: &mut Heal, _| true);
}
