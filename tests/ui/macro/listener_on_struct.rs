use seh::prelude::*;

#[seh::listener]
#[derive(Clone, Event)]
struct Shield;

fn main() {}
