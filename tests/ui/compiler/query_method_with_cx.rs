#[path = "../game.rs"]
mod game;

use game::{Arena, Speed, SpeedStage};
use seh::prelude::*;

#[derive(Clone)]
struct Boots;

#[seh::listener]
impl Boots {
    #[on(SpeedStage::Add)]
    fn run(&self, _: usize, _: &mut Speed, _: &mut Cx<Speed, Arena>) {}
}

fn main() {}
