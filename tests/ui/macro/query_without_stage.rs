use seh::prelude::*;

#[derive(Event)]
#[event(query)]
struct Cost(u32);

fn main() {}
