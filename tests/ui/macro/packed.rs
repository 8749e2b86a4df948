use seh::prelude::*;

#[derive(Event)]
#[repr(C, packed)]
struct Spell(u8, u32);

fn main() {}
