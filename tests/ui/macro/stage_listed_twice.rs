use seh::prelude::*;

#[derive(Event)]
#[event(stages(Cast, Resolve, Cast))]
struct Spell;

fn main() {
    let _ = SpellStage::Cast;
}
