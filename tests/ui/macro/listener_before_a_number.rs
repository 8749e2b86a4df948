#[path = "../game.rs"]
mod game;

use game::{Arena, Damage};
use seh::prelude::*;

#[derive(Clone)]
struct Boots;

#[seh::listener]
impl Boots {
    #[on(finish, before = 3)]
    fn run(&self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
}

fn main() {}
