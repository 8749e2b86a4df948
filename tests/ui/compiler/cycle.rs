use seh::prelude::*;

#[derive(Event)]
struct Hen(#[event(parent)] Egg);

#[derive(Event)]
struct Egg(#[event(parent)] Hen);

fn main() {}
