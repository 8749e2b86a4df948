use seh::prelude::*;

#[derive(Event)]
struct Hit;

#[derive(Event)]
struct Stab(#[event(parent)] std::sync::Arc<Hit>);

fn main() {}
