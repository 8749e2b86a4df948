use seh::prelude::*;

#[derive(Event)]
struct Changed<T>(T);

#[derive(Event)]
struct Raised(#[event(parent)] Changed<u8>);

#[derive(Event)]
struct Boosted(#[event(parent)] Raised, #[event(parent)] Changed<u8>);

fn main() {}
