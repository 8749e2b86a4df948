#[path = "../game.rs"]
mod game;

use game::{Arena, Damage};
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

#[seh::listener]
impl Shield {
    #[on]
    fn absorb(&self, _: String, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
}

fn main() {}
