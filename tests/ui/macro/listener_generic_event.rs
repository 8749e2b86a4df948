#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

#[seh::listener]
impl Shield {
    #[on]
    fn absorb<E: Event>(&self, _: usize, _: &mut E, _: &mut Cx<E, Arena>) {}
}

fn main() {}
