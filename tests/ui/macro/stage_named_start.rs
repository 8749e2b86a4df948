use seh::prelude::*;

#[derive(Event)]
#[event(stages(Start, Cast))]
struct Spell;

fn main() {
    let _ = SpellStage::Start;
}
