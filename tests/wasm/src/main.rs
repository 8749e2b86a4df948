//! Dispatches, forks, saves, loads and parses a filter. Loading and parsing need the catalogue,
//! whose constructors are what WebAssembly is most likely to miss.

#[expect(unreachable_pub, reason = "the file is also part of a library")]
#[path = "../../no_std/src/plugins.rs"]
mod plugins;

use seh::prelude::*;
use serde::{Deserialize, Serialize};

struct Arena {
    hp: i32,
}

impl World for Arena {
    type Target = u32;
}

#[derive(Event)]
#[event(world = Arena, stages(Modify, Apply(run = |hit, cx| cx.world.hp -= hit.amount)))]
struct Damage {
    #[event(target)]
    victim: u32,
    amount: i32,
}

#[derive(Clone, Serialize, Deserialize)]
struct Shield(i32);

#[seh::listener(save = "shield")]
impl Shield {
    #[on(DamageStage::Modify)]
    fn absorb(&mut self, _holder: u32, hit: &mut Damage, _: &mut Cx<Damage, Arena>) {
        let absorbed = self.0.min(hit.amount);
        self.0 -= absorbed;
        hit.amount -= absorbed;
    }
}

/// Node sees an error as a status of 1, and a failed assertion as an exception.
fn main() -> seh::Result {
    let blow = || Damage { victim: 1, amount: 10 };
    let (mut hub, mut arena) = (Hub::<Arena>::new(), Arena { hp: 40 });
    hub.on(1).when("Damage & !#piercing".parse()?).attach(Shield(12));
    hub.dispatch(&mut arena, blow())?;
    assert_eq!(arena.hp, 40);

    hub.clone().dispatch(&mut arena, blow())?;
    assert_eq!(arena.hp, 32);

    let mut loaded = Hub::<Arena>::new();
    loaded.load(serde_json::from_str(&serde_json::to_string(&hub.save()?)?)?)?;
    loaded.dispatch(&mut arena, blow())?;
    assert_eq!(arena.hp, 24);

    assert!(plugins::sale_ends_as_it_should()?);
    Ok(())
}
