//! The turns that one target's bindings take, and `stop`.

use seh::prelude::*;

use crate::world::*;

#[test]
fn turns_go_by_priority_then_source_then_bind_order_whatever_the_ancestor() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).priority(i32::MIN).from(GUARD).bind(say::<Damage>("lowest"));
    hub.on(GUARD).bind(say::<Hostile>("a"));
    hub.on(GUARD).bind(say::<Damage>("b"));
    hub.on(GUARD).bind_any(say("c"));
    hub.on(GUARD).bind(say::<Hostile>("d"));
    hub.on(GUARD).from(GUARD).bind(say::<Damage>("sourced"));
    hub.on(GUARD).from(HERO).bind(say::<Damage>("elsewhere"));
    hub.on(GUARD).priority(i32::MAX).bind(say::<Hostile>("highest"));

    hub.fire(&mut arena, GUARD, attack()).unwrap();
    assert_eq!(arena.heard(), "highest sourced a b c d lowest");
    assert_eq!(arena.hear(&mut hub, attack()), "highest a b c d");
}

#[test]
fn priority_does_not_reorder_targets_while_collecting() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).priority(5).bind(say::<Damage>("victim"));
    hub.on(HERO).priority(-5).bind(say::<Damage>("aggressor"));
    assert_eq!(arena.hear(&mut hub, attack()), "aggressor victim");
}

#[test]
fn spending_once_handlers_skips_no_neighbour() {
    for once in 0..8 {
        let (mut hub, mut arena) = fresh();
        let is_once = |nth: &u8| once >> nth & 1 == 1;
        for nth in 0..3 {
            let binder = hub.on(GUARD);
            if is_once(&nth) { binder.once() } else { binder }.bind(say::<Ping>(nth));
        }
        let plain: Vec<_> = (0..3).filter(|nth| !is_once(nth)).map(|nth| nth.to_string()).collect();

        assert_eq!(arena.hear(&mut hub, Ping(GUARD)), "0 1 2");
        assert_eq!(arena.hear(&mut hub, Ping(GUARD)), plain.join(" "));
    }
}

#[test]
fn swapping_a_neighbour_mid_visit_runs_neither_until_next_time() {
    let (mut hub, mut arena) = fresh();
    let b = hub.on(GUARD).bind(say::<Ping>("b"));
    hub.on(GUARD).bind(say::<Ping>("bystander"));
    hub.on(GUARD).priority(1).once().bind(move |_: &mut Ping, cx| {
        cx.disconnect(b);
        cx.on(GUARD).bind(say::<Ping>("c"));
    });

    assert_eq!(arena.hear(&mut hub, Ping(GUARD)), "bystander");
    assert_eq!(arena.hear(&mut hub, Ping(GUARD)), "bystander c");
}

#[test]
fn a_new_binding_runs_at_a_later_stop_and_in_a_nested_event() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(|_: &mut Damage, cx| {
        cx.on(HERO).bind_any(say("here"));
        cx.on(GUARD).bind(say::<Damage>("later"));
        cx.on_all().bind(say::<Damage>("last"));
        cx.dispatch(Ping(HERO)).unwrap();
    });
    assert_eq!(arena.hear(&mut hub, attack()), "here later last");
}

#[test]
fn fallbacks_run_unless_another_binding_of_their_target_is_called_or_queued() {
    type Rival = fn(&mut Hub<Arena>) -> Binding;
    let rivals: [(Rival, &str); 7] = [
        (|hub| hub.on(GUARD).priority(-9).bind(say::<Hostile>("rival")), "rival"),
        (|hub| hub.on(GUARD).finish(say::<Damage>("rival")), "rival"),
        (|hub| hub.on(GUARD).only_if(|_: &Damage, _| false).finish(say::<Damage>("rival")), ""),
        (|hub| hub.on(GUARD).only_if(|_: &Damage, _| false).bind(say::<Damage>("rival")), "a b"),
        (|hub| hub.on(GUARD).when(tag("fire")).bind(say::<Damage>("rival")), "a b"),
        (|hub| hub.on(GUARD).bind(say::<Ping>("rival")), "a b"),
        (|hub| hub.on(HERO).bind(say::<Damage>("rival")), "rival a b"),
    ];
    for (rival, expected) in rivals {
        let (mut hub, mut arena) = fresh();
        hub.on(GUARD).fallback().bind(say::<Damage>("b"));
        hub.on(GUARD).fallback().priority(9).bind(say::<Damage>("a"));
        rival(&mut hub);
        assert_eq!(arena.hear(&mut hub, attack()), expected);
    }
}

#[test]
fn a_stopped_event_still_runs_its_stages_and_queued_callbacks() {
    for source in [None, Some(HERO)] {
        let (mut hub, mut arena) = fresh();
        arena.parents.insert(HERO, GUARD);
        hub.on(HERO).at(DamageStage::Modify, say("bound"));
        hub.on(HERO).bind(|_: &mut Damage, cx| {
            cx.start(say("before"));
            cx.stop();
            cx.finish(say("after"));
        });
        hub.on(HERO).bind(say::<Damage>("neighbour"));
        hub.on(HERO).finish(say::<Damage>("unqueued"));
        hub.on(GUARD).bind(say::<Damage>("later"));
        hub.on_all().bind(say::<Damage>("all"));

        let outcome = match source {
            Some(source) => hub.fire(&mut arena, source, attack()).unwrap(),
            None => hub.dispatch(&mut arena, attack()).unwrap(),
        };
        assert_eq!((outcome.is_stopped(), outcome.is_aborted()), (true, false));
        assert_eq!((arena.heard().as_str(), arena.hp[GUARD]), ("before bound after", 30));
    }
}

#[test]
fn a_stop_after_collecting_or_in_a_nested_event_changes_nothing() {
    let (mut hub, mut arena) = fresh();
    hub.on(FOE).bind(|_: &mut Ping, cx| cx.stop());
    hub.on(HERO).bind(|_: &mut Damage, cx| assert!(cx.dispatch(Ping(FOE)).unwrap().is_stopped()));
    hub.on(HERO).start(|_: &mut Damage, cx| cx.stop());
    hub.on(GUARD).start(say::<Damage>("start"));

    assert!(!hub.dispatch(&mut arena, attack()).unwrap().is_stopped());
    assert_eq!(arena.heard(), "start");
}
