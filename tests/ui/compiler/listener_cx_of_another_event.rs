#[path = "../game.rs"]
mod game;

use game::{Arena, Damage, Heal};
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

#[seh::listener]
impl Shield {
    #[on]
    fn absorb(&self, _: usize, _: &mut Damage, _: &mut Cx<Heal, Arena>) {}
}

fn main() {}
