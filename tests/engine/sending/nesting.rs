//! Nested and deferred events, and `Scope`.

use seh::prelude::*;

use crate::world::*;

#[test]
fn the_next_handler_sees_what_a_nested_event_destroyed() {
    #[derive(Event)]
    #[event(world = Arena, finish = |it, cx| cx.world.hp[it.0] = 0)]
    struct Destroy(Id);

    let (mut hub, mut arena) = fresh();
    for target in [HERO, HERO, GUARD] {
        hub.on(target).bind(|_: &mut Hostile, cx| {
            cx.world.say(if cx.world.hp[FOE] > 0 { "hit" } else { "gone" });
            cx.dispatch(Destroy(FOE)).unwrap();
        });
    }
    assert_eq!(arena.hear(&mut hub, attack()), "hit gone gone");
}

#[test]
fn a_nested_event_runs_none_of_the_outer_events_callbacks() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).bind(|hit: &mut Damage, cx| {
        let amount = hit.amount;
        cx.finish(say(amount));
        if amount > 8 {
            cx.fire(GUARD, Damage { amount: amount - 1, ..attack() }).unwrap();
        }
    });
    assert_eq!(arena.hear(&mut hub, attack()), "8 9 10");
}

#[test]
fn deferred_events_run_after_the_outermost_first_in_first_out() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().finish(|ping: &mut Ping, cx| cx.world.say(ping.0));
    hub.on(0).bind(|_: &mut Ping, cx| {
        cx.defer(Ping(2));
        cx.dispatch(Ping(1)).unwrap();
        cx.defer(Ping(4));
    });
    hub.on(1).bind(|_: &mut Ping, cx| cx.defer(Ping(3)));
    hub.on(2).bind(|_: &mut Ping, cx| cx.defer(Ping(5)));

    assert_eq!(arena.hear(&mut hub, Ping(0)), "1 0 2 3 4 5");
}

#[test]
fn what_an_aborted_event_deferred_still_runs() {
    let (mut hub, mut arena) = fresh();
    hub.on(FOE).bind(say::<Ping>("deferred"));
    hub.on(GUARD).bind(|_: &mut Damage, cx| {
        cx.defer(Ping(FOE));
        cx.abort();
        cx.on_abort(say("aborted"));
    });

    assert!(hub.dispatch(&mut arena, attack()).unwrap().is_aborted());
    assert_eq!(arena.heard(), "aborted deferred");
}

#[test]
fn one_function_serves_the_main_loop_and_handlers_through_a_scope() {
    fn ambush(scope: &mut Scope<Arena>) -> Result<(), seh::Error> {
        let witness = scope.on(GUARD).bind(say::<Damage>("seen"));
        scope.dispatch(attack())?;
        scope.fire(GUARD, attack())?;
        scope.disconnect(witness);
        scope.prepare(attack()).finish(say("unseen")).dispatch()?;
        scope.defer(Ping(FOE))?;
        scope.world.say("done");
        Ok(())
    }

    let (mut hub, mut arena) = fresh();
    hub.on(FOE).bind(say::<Ping>("deferred"));
    hub.on(ALLY).bind(|_: &mut Ping, cx| Ok(ambush(&mut cx.scope())?));

    ambush(&mut hub.with(&mut arena)).unwrap();
    assert_eq!(arena.heard(), "seen seen unseen deferred done");
    assert_eq!(arena.hear(&mut hub, Ping(ALLY)), "seen seen unseen done deferred");
    assert_eq!(arena.hp[GUARD], -20);
}
