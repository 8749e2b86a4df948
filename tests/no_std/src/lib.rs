//! Derives events, attaches a listener and dispatches, with `core` and `alloc` alone.

#![no_std]

// Lets `.ci/no-std` show that its build fails when `std` is linked.
#[cfg(link_std)]
extern crate std;

mod ambush;
mod plugins;
#[cfg(panic = "abort")]
mod runtime;

pub use ambush::ambush_ends_as_it_should;
pub use plugins::sale_ends_as_it_should;
use seh::prelude::*;

struct Arena {
    hp: [i32; 2],
}

impl World for Arena {
    type Target = usize;
}

#[derive(Event)]
struct Hostile {
    #[event(target)]
    victim: usize,
}

#[derive(Event)]
#[event(world = Arena, stages(Modify, Apply(run = Self::apply)))]
struct Damage {
    #[event(parent)]
    hostile: Hostile,
    amount: i32,
}

impl Damage {
    fn apply(&mut self, cx: &mut Cx<Self, Arena>) {
        cx.world.hp[self.hostile.victim] -= self.amount;
    }
}

#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Shield(i32);

#[cfg_attr(feature = "serde", seh::listener(save = "shield"))]
#[cfg_attr(not(feature = "serde"), seh::listener)]
impl Shield {
    #[on(DamageStage::Modify)]
    fn absorb(&self, _owner: usize, hit: &mut Damage, _: &mut Cx<Damage, Arena>) {
        hit.amount -= self.0;
    }
}

/// Hits a shielded fighter and a protected one, and says whether they end with 22 and 40 points.
pub fn fight_ends_as_it_should() -> seh::Result<bool> {
    let (mut hub, mut arena) = (Hub::<Arena>::new(), Arena { hp: [40, 40] });
    hub.attach(0, Shield(12));
    #[cfg(feature = "serde")]
    {
        let bytes = postcard::to_allocvec(&hub.save()?)?;
        hub = Hub::new();
        hub.load(postcard::from_bytes(&bytes)?)?;
    }
    hub.on(1).bind(|_: &mut Hostile, cx| cx.abort());

    for victim in [0, 1] {
        hub.dispatch(&mut arena, Damage { hostile: Hostile { victim }, amount: 30 })?;
    }
    Ok(arena.hp == [22, 40])
}

#[test]
fn the_fight_ends_as_it_should() {
    assert!(fight_ends_as_it_should().unwrap());
}
