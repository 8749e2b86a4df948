use seh::prelude::*;

struct Sky;

#[derive(Event)]
#[event(world = Sky, start = |_, _| {})]
struct Spell(#[event(target)] usize);

fn main() {}
