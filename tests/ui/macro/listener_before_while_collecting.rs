#[path = "../game.rs"]
mod game;

use game::{Arena, Damage};
use seh::prelude::*;

#[derive(Clone)]
struct Boots;

#[seh::listener]
impl Boots {
    #[on(before = "other")]
    fn run(&self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
}

fn main() {}
