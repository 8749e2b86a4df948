#[path = "../game.rs"]
mod game;

use game::Heal;
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

#[seh::listener(save)]
impl Shield {
    #[on]
    fn absorb<W: World>(&self, _: W::Target, _: &mut Heal, _: &mut Cx<Heal, W>) {}
}

fn main() {}
