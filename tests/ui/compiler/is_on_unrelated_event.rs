#[path = "../game.rs"]
mod game;

use game::{Damage, Heal, Hostile};
use seh::prelude::*;

fn comfort<P>(_: &impl Is<Heal, P>) {}

fn main() {
    comfort(&Damage(Hostile(1)));
}
