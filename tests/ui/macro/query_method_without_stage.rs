#[path = "../game.rs"]
mod game;

use game::{Arena, Speed};

#[derive(Clone)]
struct Boots;

#[seh::listener]
impl Boots {
    #[on(finish)]
    fn run(&self, _: usize, _: &mut Speed, _: &mut seh::QueryCx<Arena>) {}
}

fn main() {}
