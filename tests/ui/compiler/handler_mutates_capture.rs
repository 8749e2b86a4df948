#![allow(unused)]

#[path = "../game.rs"]
mod game;

use game::{Arena, Heal};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    let mut count = 0;
    hub.on(1).bind(move |_: &mut Heal, _| count += 1);
}
