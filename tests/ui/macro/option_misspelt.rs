#[path = "../game.rs"]
mod game;

use game::Hostile;
use seh::prelude::*;

#[derive(Event)]
struct Spell {
    #[event(parnet)]
    hostile: Hostile,
}

fn main() {
    let _ = Spell { hostile: Hostile(1) }.part::<Hostile, _>();
}
