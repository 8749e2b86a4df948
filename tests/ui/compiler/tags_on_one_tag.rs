use seh::prelude::*;

#[derive(Event)]
struct Spell(#[event(tags)] Box<char>);

fn main() {}
