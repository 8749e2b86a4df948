#[path = "../game.rs"]
mod game;

use game::{Arena, Damage, Ocean};
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

#[seh::listener]
impl Shield {
    #[on]
    fn absorb(&self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
}

fn main() {
    Hub::<Ocean>::new().on(1).attach(Shield);
}
