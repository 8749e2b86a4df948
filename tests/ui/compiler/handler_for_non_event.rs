#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

struct Rain;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).bind(|_: &mut Rain, _| {});
}
