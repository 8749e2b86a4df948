#[path = "../game.rs"]
mod game;

use game::Arena;
use seh::prelude::*;

struct Rain;

#[derive(Clone)]
struct Shield;

#[seh::listener]
impl Shield {
    #[on]
    fn absorb(&self, _: usize, _: &mut Rain, _: &mut Cx<Rain, Arena>) {}
}

fn main() {}
