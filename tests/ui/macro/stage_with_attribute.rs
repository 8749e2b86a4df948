use seh::prelude::*;

#[derive(Event)]
#[event(stages(#[cfg(test)] Cast))]
struct Spell;

fn main() {
    let _ = SpellStage::Cast;
}
