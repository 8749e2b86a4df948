#[path = "../game.rs"]
mod game;

use game::{Damage, Heal, Hostile};
use seh::prelude::*;

#[derive(Event)]
struct Curse(#[event(parent)] Hostile);

#[derive(Event)]
struct Hex {
    #[event(parent)]
    damage: Damage,
    #[event(parent)]
    curse: Curse,
}

#[derive(Event)]
struct GreaterHex(#[event(parent)] Hex, #[event(parent)] Heal);

fn main() {}
