#[path = "../game.rs"]
mod game;

use game::*;
use seh::prelude::*;

macro_rules! absorb {
    () => {
        #[on(DamageStage::Modify)]
        fn absorb(&self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}
    };
}

#[derive(Clone)]
struct Shield(usize);

#[seh::listener]
impl Shield {
    absorb!();
}

fn main() {
    Hub::<Arena>::new().attach(1, Shield(0));
}
