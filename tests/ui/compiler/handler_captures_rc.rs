#[path = "../game.rs"]
mod game;

use game::{Arena, Heal};
use seh::prelude::*;

fn main() {
    let mut hub = Hub::<Arena>::new();
    let name = std::rc::Rc::new("Fred");
    hub.on(1).bind(move |_: &mut Heal, _| println!("{name}"));
}
