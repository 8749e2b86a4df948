#[path = "../game.rs"]
mod game;

use game::{Arena, Damage};
use seh::prelude::*;

fn is_heavy(_: &Damage) -> bool {
    true
}

#[derive(Clone)]
struct Shield;

#[seh::listener]
impl Shield {
    #[on(only_if = is_heavy)]
    fn absorb(&self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
}

fn main() {}
