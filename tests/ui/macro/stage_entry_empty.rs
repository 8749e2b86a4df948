use seh::prelude::*;

#[derive(Event)]
#[event(stages(Aim, , Cast))]
struct Spell;

fn main() {
    let _ = SpellStage::Cast;
}
