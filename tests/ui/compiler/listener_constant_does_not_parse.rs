#[path = "../game.rs"]
mod game;

use game::*;
use seh::prelude::*;

#[derive(Clone)]
struct Shield(usize);

#[seh::listener]
impl Shield {
    const LIMIT: usize = 3

    #[on(DamageStage::Modify)]
    fn absorb(&mut self, _: usize, _: &mut Damage, _: &mut Cx<Damage, Arena>) {
        self.0 = 3;
    }
}

fn main() {
    Hub::<Arena>::new().attach(1, Shield(0));
}
