#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).attach(Shield);
}
