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
struct Aggression {
    #[event(target)]
    aggressor: Id,
    #[event(target)]
    victim: Id,
}

#[derive(Event)]
#[event(world = Arena, stages(Targets, Modify, Apply(run = Self::apply)))]
struct Strike {
    #[event(parent)]
    aggression: Aggression,
    amount: i32,
}

impl Strike {
    fn new(aggressor: Id, victim: Id, amount: i32) -> Self {
        Self { aggression: Aggression { aggressor, victim }, amount }
    }

    fn apply(&mut self, cx: &mut Cx<Self, Arena>) {
        cx.world.hp[self.aggression.victim] -= self.amount.max(0);
    }
}

#[test]
fn main() -> Result<(), seh::Error> {
    let mut arena = Arena { hp: [40, 40], room: [None, None] };
    let mut hub = Hub::<Arena>::new();

    // The stage names the event, so the closure needs no annotation.
    let shield = hub.on(JIM).at(StrikeStage::Modify, |hit, _| hit.amount -= 12);
    // A strike is also an aggression.
    hub.on(TEMPLE).bind(|_: &mut Aggression, cx| cx.abort());

    let outcome = hub.dispatch(&mut arena, Strike::new(FRED, JIM, 30))?;
    assert_eq!((outcome.event.amount, arena.hp[JIM]), (18, 22));

    // Collect, then execute: decide now, act once the blow has landed.
    hub.disconnect(shield);
    hub.on(JIM).once().bind(|_: &mut Strike, cx| {
        cx.finish(|hit, cx| {
            cx.dispatch(Strike::new(JIM, hit.aggression.aggressor, cx.world.hp[JIM] / 4))?;
            Ok(())
        });
    });
    hub.dispatch(&mut arena, Strike::new(FRED, JIM, 2))?;
    assert_eq!(arena.hp, [35, 20]);

    arena.room[JIM] = Some(TEMPLE);
    assert!(hub.dispatch(&mut arena, Strike::new(FRED, JIM, 99))?.is_aborted());
    assert_eq!(arena.hp, [35, 20]);
    Ok(())
}
