#[path = "../game.rs"]
mod game;

use game::{Arena, Damage};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    hub.on(1).bind(|_: &mut Damage, cx| cx.at("Modify", |_, _| {}));
}
