use seh::prelude::*;

#[derive(Debug)]
enum Element {
    Fire,
}

#[derive(Event)]
struct Spell {
    #[event(tag)]
    element: Element,
}

fn main() {}
