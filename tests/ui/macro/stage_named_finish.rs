use seh::prelude::*;

#[derive(Event)]
#[event(stages(Cast, Finish))]
struct Spell;

fn main() {
    let _ = SpellStage::Cast;
}
