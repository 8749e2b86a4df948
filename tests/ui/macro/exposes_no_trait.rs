use seh::prelude::*;

#[derive(Event)]
#[event(exposes = u32)]
struct Cost(u32);

fn main() {}
