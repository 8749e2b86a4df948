#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Event)]
#[event(world = Arena, stages(Cast(rum = |_, _| {})))]
struct Spell;

fn main() {
    let _ = SpellStage::Cast;
}
