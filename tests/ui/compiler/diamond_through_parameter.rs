#[path = "../game.rs"]
mod game;

use game::{Damage, Hostile};
use seh::prelude::*;

#[derive(Event)]
struct Taunting<E>(#[event(parent)] E, #[event(parent)] Hostile);

const _: &seh::EventInfo = Taunting::<Damage>::INFO;

fn main() {}
