//! `reroute`: an event goes to another target.

use seh::Error;
use seh::prelude::*;

use crate::world::*;

/// A hub in which the guard takes the hero's blows.
fn guarded() -> (Hub<Arena>, Arena) {
    let (mut hub, arena) = fresh();
    hub.on(HERO).owned_by(GUARD).at(DamageStage::Aim, redirect(GUARD));
    (hub, arena)
}

#[test]
fn a_guard_spends_its_own_shield_and_not_the_heros() {
    let (mut hub, mut arena) = guarded();
    let shields = [HERO, GUARD].map(|on| hub.on(on).once().at(DamageStage::Modify, add(-10)));
    assert_eq!(arena.strike(&mut hub, HERO), 0);
    assert_eq!(shields.map(|it| hub.is_bound(it)), [true, false]);

    arena.strike(&mut hub, HERO);
    assert_eq!((arena.wounds()[HERO], arena.wounds()[GUARD]), (0, 10));
}

#[test]
fn a_listener_redirects_in_a_fork_and_the_original_is_untouched() {
    #[derive(Clone)]
    struct Bodyguard;

    #[seh::listener]
    impl Bodyguard {
        #[on(DamageStage::Aim, all, only_if = |hit, _| hit.hostile.victim == HERO)]
        fn step_in(&mut self, holder: Id, hit: &mut Damage, cx: &mut Cx<Damage, Arena>) {
            redirect(holder)(hit, cx);
        }
    }

    let (mut hub, mut arena) = fresh();
    hub.attach(GUARD, Bodyguard);
    let [heros, guards] = [HERO, GUARD].map(|on| hub.attach(on, Shield { points: 15 }));
    let mut fork = hub.clone();
    arena.strike(&mut fork, HERO);
    assert_eq!(
        [heros, guards].map(|it| fork.listener(it)),
        [Some(&Shield { points: 15 }), Some(&Shield { points: 5 })]
    );
    assert_eq!(hub.listener(guards), Some(&Shield { points: 15 }));
}

#[test]
fn two_units_that_pass_damage_to_each_other_do_so_once_each() {
    let (mut hub, mut arena) = fresh();
    for (from, to) in [(HERO, GUARD), (GUARD, HERO)] {
        hub.on(from).at(DamageStage::Aim, move |hit, cx| {
            cx.world.say(from);
            redirect(to)(hit, cx);
        });
    }
    hub.on(HERO).at(DamageStage::Modify, add(-1));
    hub.on(GUARD).at(DamageStage::Modify, add(-5));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "0 1");
    assert_eq!(arena.wounds(), [9, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
}

#[test]
fn the_second_of_two_guards_stays_ready_once_the_first_has_stepped_in() {
    let (mut hub, mut arena) = guarded();
    let second = hub.on(HERO).once().at(DamageStage::Aim, redirect(ALLY));
    arena.strike(&mut hub, HERO);
    assert_eq!(arena.wounds()[GUARD], 10);
    assert!(hub.is_bound(second));
}

#[test]
fn a_redirected_blow_equals_a_direct_one() {
    let (mut hub, mut arena) = guarded();
    hub.on_all().at(DamageStage::Modify, double);
    hub.on(GUARD).at(DamageStage::Modify, add(-3));
    assert_eq!([GUARD, HERO].map(|to| arena.strike(&mut hub, to)), [14, 14]);
}

#[test]
fn it_equals_a_direct_one_for_a_guard_that_was_looking_on() {
    let (mut hub, mut arena) = guarded();
    arena.observers.insert(HERO, vec![GUARD]);
    hub.on(GUARD).direct().at(DamageStage::Modify, add(-3));
    hub.on(GUARD).at(DamageStage::Modify, double);
    assert_eq!([GUARD, HERO].map(|to| arena.strike(&mut hub, to)), [14, 14]);
}

#[test]
fn it_equals_a_direct_one_in_a_room_that_observes_both() {
    let (mut hub, mut arena) = guarded();
    arena.observers.extend([(HERO, vec![ROOM]), (GUARD, vec![ROOM])]);
    hub.on(ROOM).at(DamageStage::Modify, double);
    hub.on(GUARD).at(DamageStage::Modify, add(-3));
    assert_eq!([GUARD, HERO].map(|to| arena.strike(&mut hub, to)), [14, 14]);
}

#[test]
fn an_order_that_was_chosen_stays_and_the_new_target_follows() {
    let (mut hub, mut arena) = guarded();
    hub.on_all().at(DamageStage::Modify, double);
    hub.on(GUARD).at(DamageStage::Modify, add(-3));
    hub.on_all().start(|_: &mut Damage, cx| cx.order_by(|waiting, _| waiting.binding));
    assert_eq!(arena.strike(&mut hub, HERO), 17);
}

#[test]
fn new_targets_are_visited_in_route_order_when_the_handler_returns() {
    let (mut hub, mut arena) = fresh();
    arena.observers.insert(GUARD, vec![ROOM, ALLY]);
    hub.on(HERO).at(DamageStage::Aim, |hit, cx| {
        cx.reroute();
        hit.hostile.victim = GUARD;
        cx.world.say("returns");
    });
    for (on, word) in [(ALLY, "ally"), (ROOM, "room"), (GUARD, "guard")] {
        hub.on(on).bind(say::<Damage>(word));
    }
    hub.on_all().at(DamageStage::Aim, say("next"));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "returns guard room ally next");
}

#[test]
fn a_reroute_while_collecting_waits_for_collecting_to_end() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(redirect(GUARD));
    hub.on(HERO).bind(say::<Damage>("hero"));
    hub.on(HERO).start(say::<Damage>("dropped"));
    hub.on(GUARD).bind(say::<Damage>("guard"));
    hub.on(GUARD).start(say::<Damage>("start"));
    hub.on_all().bind(say::<Damage>("all"));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "hero all guard start");
}

#[test]
fn a_changed_field_alone_moves_nothing() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).at(DamageStage::Aim, |hit, _| hit.hostile.victim = GUARD);
    hub.on(HERO).at(DamageStage::Modify, say("hero"));
    hub.on(GUARD).at(DamageStage::Modify, say("guard"));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "hero");
}

#[test]
fn extra_targets_stay_on_the_route() {
    let (mut hub, mut arena) = guarded();
    hub.on(ALLY).direct().finish(say::<Damage>("ally"));
    hub.on(GUARD).finish(say::<Damage>("guard"));
    hub.prepare(&mut arena, blow(HERO)).to(ALLY).dispatch().unwrap();
    assert_eq!(arena.heard(), "guard ally");
}

#[test]
fn a_fired_event_follows_the_present_parents() {
    let (mut hub, mut arena) = fresh();
    arena.parents.insert(HERO, ROOM);
    hub.on(HERO).start(|ping: &mut Ping, cx| {
        ping.0 = FOE;
        cx.world.parents.insert(HERO, ALLY);
        cx.reroute();
    });
    for on in [FOE, ROOM, ALLY, HERO] {
        hub.attach(on, Herald('c'));
    }
    hub.fire(&mut arena, HERO, Ping(HERO)).unwrap();
    assert_eq!(arena.heard(), "c0 c2");
}

#[test]
fn a_cycle_in_the_present_parents_fails_the_event() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).start(|_: &mut Ping, cx| {
        cx.world.parents.extend([(HERO, ROOM), (ROOM, HERO)]);
        cx.reroute();
    });
    hub.attach(HERO, Herald('c'));
    assert!(matches!(hub.fire(&mut arena, HERO, Ping(HERO)), Err(Error::ParentCycle { .. })));
    assert_eq!(arena.heard(), "");
}

#[test]
fn an_onlooker_that_becomes_the_target_hears_nothing_twice() {
    let (mut hub, mut arena) = guarded();
    arena.observers.insert(HERO, vec![GUARD]);
    hub.on(GUARD).direct().bind(say::<Damage>("direct"));
    hub.on(GUARD).bind(say::<Damage>("looks"));
    hub.on(GUARD).direct().fallback().bind(say::<Damage>("fallback"));
    hub.on_all().bind(say::<Damage>("all"));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "looks all direct");
}

#[test]
fn a_target_that_becomes_an_onlooker_loses_only_its_direct_bindings() {
    let (mut hub, mut arena) = guarded();
    arena.observers.insert(GUARD, vec![HERO]);
    hub.on(HERO).direct().at(DamageStage::Modify, say("direct"));
    hub.on(HERO).direct().bind(|_: &mut Damage, cx| cx.finish(say("direct callback")));
    hub.on(HERO).bind(|_: &mut Damage, cx| {
        cx.world.say(cx.is_direct());
        cx.finish(|_, cx| cx.world.say(cx.is_direct()));
    });
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "true false");
}

#[test]
fn nobody_is_visited_after_a_stop() {
    let (mut hub, mut arena) = guarded();
    hub.on(HERO).bind(|_: &mut Damage, cx| cx.stop());
    hub.on(GUARD).bind(say::<Damage>("guard"));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "");
    assert_eq!(arena.wounds()[GUARD], 10);
}

#[test]
fn a_stop_works_in_the_new_visit() {
    let (mut hub, mut arena) = guarded();
    arena.observers.insert(GUARD, vec![ROOM]);
    hub.on(GUARD).bind(|_: &mut Damage, cx| cx.stop());
    hub.on(ROOM).bind(say::<Damage>("room"));
    assert!(hub.dispatch(&mut arena, blow(HERO)).unwrap().is_stopped());
    assert_eq!(arena.heard(), "");
}

#[test]
fn filters_in_the_new_visit_see_the_present_tags() {
    let (mut hub, mut arena) = guarded();
    hub.on(HERO).start(|_: &mut Damage, cx| cx.add_tag("late"));
    hub.on(GUARD).when(tag("late")).bind(say::<Damage>("tagged"));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "tagged");
}

#[test]
fn the_new_target_joins_the_running_step_but_no_past_one() {
    let (mut hub, mut arena) = guarded();
    let missed = hub.on(GUARD).once().start(say::<Damage>("start"));
    hub.on(GUARD).priority(5).at(DamageStage::Aim, say("aim"));
    hub.on(GUARD).bind(|_: &mut Damage, cx| {
        cx.start(say("past"));
        cx.at(DamageStage::Aim, say("callback"));
    });
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "aim callback");
    assert!(hub.is_bound(missed));
}

#[test]
fn an_abort_in_the_new_visit_counts_as_one_in_the_running_step() {
    let (mut hub, mut arena) = guarded();
    hub.on(GUARD).bind(|_: &mut Damage, cx| cx.abort());
    hub.on_all().at(DamageStage::Aim, say("aim"));
    hub.on_all().at(DamageStage::Modify, say("modify"));
    hub.on(GUARD).on_abort(say::<Damage>("aborted"));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "aim aborted");

    hub.on(ALLY).finish(redirect(GUARD));
    assert!(!hub.dispatch(&mut arena, blow(ALLY)).unwrap().is_aborted());
}

#[test]
fn only_the_callbacks_of_the_call_that_rerouted_outlive_its_target() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(|_: &mut Damage, cx| {
        cx.finish(say("earlier call"));
        cx.at(DamageStage::Aim, |hit, cx| {
            cx.finish(say("before"));
            redirect(GUARD)(hit, cx);
            cx.finish(say("after"));
        });
    });
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "before after");
}

#[test]
fn the_event_keeps_its_type_tags_attributes_and_abort() {
    #[derive(Event)]
    struct Fireball(#[event(parent)] Damage);

    let (mut hub, mut arena) = fresh();
    hub.on(HERO).at(DamageStage::Aim, |hit, cx| {
        cx.abort_with("dodged");
        redirect(GUARD)(hit, cx);
    });
    hub.on(GUARD).when(tag("loud")).bind(|_: &mut Fireball, cx| {
        cx.world.say(format!("{:?} {:?}", cx.attr::<u8>(), cx.reason::<&str>()));
    });
    let sent = hub.prepare(&mut arena, Fireball(blow(HERO))).tag("loud").attr(7_u8).dispatch();
    assert!(sent.unwrap().is_aborted());
    assert_eq!(arena.heard(), r#"Some(7) Some("dodged")"#);
}

#[test]
fn a_nested_event_reroutes_without_moving_the_outer_one() {
    let (mut hub, mut arena) = guarded();
    hub.on(HERO).start(|_: &mut Ping, cx| {
        cx.dispatch(blow(HERO))?;
        Ok(())
    });
    hub.attach(HERO, Herald('h'));
    hub.attach(GUARD, Herald('g'));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "h0");
    assert_eq!(arena.wounds()[GUARD], 10);
}

#[test]
fn a_fallback_bound_after_an_observers_visit_runs_only_if_that_was_unanswered() {
    for (is_answered, expected) in [(true, "looks"), (false, "fallback")] {
        let (mut hub, mut arena) = fresh();
        arena.observers.insert(HERO, vec![GUARD]);
        hub.on(GUARD).only_if(move |_: &Damage, _| is_answered).bind(say::<Damage>("looks"));
        hub.on(HERO).at(DamageStage::Aim, |hit, cx| {
            cx.on(GUARD).direct().fallback().bind(say::<Damage>("fallback"));
            hit.hostile.victim = GUARD;
            cx.reroute();
        });
        assert_eq!(arena.hear(&mut hub, blow(HERO)), expected);
    }
}

#[test]
fn an_answered_observer_stays_answered_for_a_fallback_that_was_suspended_then() {
    let (mut hub, mut arena) = fresh();
    arena.observers.insert(HERO, vec![GUARD]);
    hub.on(GUARD).bind(say::<Damage>("looks"));
    let fallback = hub.on(GUARD).direct().fallback().bind(say::<Damage>("fallback"));
    hub.suspend(fallback);
    hub.on(HERO).at(DamageStage::Aim, move |hit, cx| {
        cx.resume(fallback);
        hit.hostile.victim = GUARD;
        cx.reroute();
    });
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "looks");
}

#[test]
fn a_reroute_in_on_abort_runs_nothing_of_the_new_target() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(|_: &mut Damage, cx| cx.abort());
    hub.on(HERO).on_abort(redirect(GUARD));
    hub.on(HERO).on_abort(say::<Damage>("phew"));
    let once = hub.on(GUARD).once().bind(say::<Damage>("guard"));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "phew");
    assert!(hub.is_bound(once));
}
