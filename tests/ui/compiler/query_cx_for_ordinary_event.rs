#[path = "../game.rs"]
mod game;

use game::{Arena, Damage, DamageStage};

#[derive(Clone)]
struct Boots;

#[seh::listener]
impl Boots {
    #[on(DamageStage::Modify)]
    fn run(&self, _: usize, _: &mut Damage, _: &mut seh::QueryCx<Arena>) {}
}

fn main() {}
