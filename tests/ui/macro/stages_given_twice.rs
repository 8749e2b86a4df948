use seh::prelude::*;

#[derive(Event)]
#[event(stages(Aim), stages(Cast))]
struct Spell;

fn main() {
    let _ = SpellStage::Cast;
}
