#[path = "../game.rs"]
mod game;

use game::{Damage, Heal, Hostile};
use seh::prelude::*;

fn main() {
    let _ = Damage(Hostile(1)).part::<Heal, _>();
}
