#[path = "../game.rs"]
mod game;

use game::{Arena, DamageStage};
use seh::prelude::*;

#[derive(Clone)]
struct Shield;

#[seh::listener]
impl Shield {
    #[on(DamageStage::Modify)]
    fn absorb(&self, _: usize, _: &mut dyn AnyEvent, _: &mut Cx<dyn AnyEvent, Arena>) {}
}

fn main() {
    let _ = DamageStage::Modify;
}
