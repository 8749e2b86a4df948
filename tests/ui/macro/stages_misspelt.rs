use seh::prelude::*;

#[derive(Event)]
#[event(stage(Cast))]
struct Spell;

fn main() {
    let _ = SpellStage::Cast;
}
