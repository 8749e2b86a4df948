#[path = "../game.rs"]
mod game;

use game::{Arena, Speed};

#[derive(Clone)]
struct Boots;

#[seh::listener]
impl Boots {
    #[on(game::SpeedStage::Add)]
    fn run(&mut self, _: usize, _: &mut Speed, _: &mut seh::QueryCx<Arena>) {}
}

fn main() {}
