//! The program that the API was designed around, as a user would write it.

#![deny(warnings)]

use seh::prelude::*;

type Id = usize;
const FRED: Id = 0;
const JIM: Id = 1;
const TEMPLE: Id = 2;

struct Arena {
    hp: [i32; 2],
    room: [Option<Id>; 2],
}

impl World for Arena {
    type Target = Id;

    fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
        self.room.get(of).copied().flatten()
    }
}

#[derive(Event)]
struct Hostile {
    #[event(target)]
    aggressor: Id,
    #[event(target)]
    victim: Id,
}

#[derive(Event)]
#[event(world = Arena, stages(Targets, Modify, Apply(run = Self::apply)))]
struct Damage {
    #[event(parent)]
    hostile: Hostile,
    amount: i32,
}

impl Damage {
    fn new(aggressor: Id, victim: Id, amount: i32) -> Self {
        Self { hostile: Hostile { aggressor, victim }, amount }
    }

    fn apply(&mut self, cx: &mut Cx<Self, Arena>) {
        cx.world.hp[self.hostile.victim] -= self.amount.max(0);
    }
}

#[test]
fn main() -> Result<(), seh::Error> {
    let mut arena = Arena { hp: [40, 40], room: [None, None] };
    let mut hub = Hub::<Arena>::new();

    // The stage names the event, so the closure needs no annotation.
    let shield = hub.on(JIM).at(DamageStage::Modify, |hit, _| hit.amount -= 12);
    // A damage event is also a hostile event.
    hub.on(TEMPLE).bind(|_: &mut Hostile, cx| cx.abort());

    let outcome = hub.dispatch(&mut arena, Damage::new(FRED, JIM, 30))?;
    assert_eq!((outcome.event.amount, arena.hp[JIM]), (18, 22));

    // Collect, then execute: decide now, act once the blow has landed.
    hub.disconnect(shield);
    hub.on(JIM).once().bind(|_: &mut Damage, cx| {
        cx.finish(|hit, cx| {
            cx.dispatch(Damage::new(JIM, hit.hostile.aggressor, cx.world.hp[JIM] / 4))?;
            Ok(())
        });
    });
    hub.dispatch(&mut arena, Damage::new(FRED, JIM, 2))?;
    assert_eq!(arena.hp, [35, 20]);

    arena.room[JIM] = Some(TEMPLE);
    assert!(hub.dispatch(&mut arena, Damage::new(FRED, JIM, 99))?.is_aborted());
    assert_eq!(arena.hp, [35, 20]);
    Ok(())
}
