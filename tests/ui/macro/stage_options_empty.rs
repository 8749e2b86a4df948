use seh::prelude::*;

#[derive(Event)]
#[event(stages(Cast()))]
struct Spell;

fn main() {
    let _ = SpellStage::Cast;
}
