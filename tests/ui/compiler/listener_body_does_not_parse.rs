#[path = "../game.rs"]
mod game;

use game::*;
use seh::prelude::*;

#[derive(Clone)]
struct Shield(usize);

#[seh::listener]
impl Shield {
    #[on(DamageStage::Modify)]
    fn absorb(&mut self, holder: usize, _: &mut Damage, cx: &mut Cx<Damage, Arena>) {
        self.0 += holder
        cx.abort();
    }
}

fn main() {
    Hub::<Arena>::new().attach(1, Shield(0));
}
