#[path = "../game.rs"]
mod game;

use game::{Arena, Damage};
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

trait Armour {
    fn absorb(&self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>);
}

#[seh::listener]
impl Armour for Shield {
    #[on]
    fn absorb(&self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
}

fn main() {}
