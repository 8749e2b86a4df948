#[path = "../game.rs"]
mod game;

use game::{Arena, Damage};
use seh::prelude::*;

#[derive(Clone)]
struct Boots;

#[seh::listener]
impl Boots {
    #[on(hooks = |_| [])]
    fn run(&self, _: usize, _: seh::catalogue::Hook, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
}

fn main() {}
