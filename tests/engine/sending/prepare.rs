//! One-off extras.

use seh::prelude::*;

use crate::world::*;

#[test]
fn extra_targets_are_direct_and_come_between_the_events_own_and_observers() {
    let (mut hub, mut arena) = fresh();
    arena.observers.extend([(HERO, vec![ALLY]), (FOE, vec![4])]);
    for id in 0..5 {
        hub.on(id).bind_any(move |_, cx| cx.world.say(format!("{id}:{}", cx.is_direct())));
    }

    hub.prepare(&mut arena, attack()).to(FOE).to(HERO).dispatch().unwrap();
    assert_eq!(arena.heard(), "0:true 1:true 3:true 2:false 4:false");
    hub.prepare(&mut arena, attack()).to(FOE).fire(GUARD).unwrap();
    assert_eq!(arena.heard(), "1:true");
}

#[test]
fn callbacks_run_in_their_steps_for_that_event_alone() {
    let (mut hub, mut arena) = fresh();
    let send = |hub: &mut Hub<Arena>, arena: &mut Arena| {
        (hub.prepare(arena, attack()))
            .on_abort(say("aborted"))
            .finish(say("finish"))
            .at(DamageStage::Apply, |hit, cx| cx.world.say(cx.world.hp[hit.hostile.victim]))
            .start(say("start"))
            .dispatch()
            .unwrap();
        arena.heard()
    };

    assert_eq!(send(&mut hub, &mut arena), "start 30 finish");
    hub.on(GUARD).once().bind(|_: &mut Damage, cx| cx.abort());
    assert_eq!(send(&mut hub, &mut arena), "aborted");
    assert_eq!(arena.hear(&mut hub, attack()), "");
}

#[test]
fn a_handlers_prepared_callbacks_are_not_its_own() {
    let (mut hub, mut arena) = fresh();
    hub.on(FOE).bind(|_: &mut Ping, cx| cx.remove(GUARD));
    hub.on(FOE).priority(1).finish(say::<Ping>("high"));
    hub.on(GUARD).priority(9).bind(|_: &mut Damage, cx| {
        let ping = cx.prepare(Ping(FOE));
        ping.finish(|_, cx| cx.world.say(format!("{:?}", cx.binding()))).dispatch().unwrap();
    });
    assert_eq!(arena.hear(&mut hub, attack()), "high None");
}
