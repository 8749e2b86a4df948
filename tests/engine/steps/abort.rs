//! Vetoes.

use seh::prelude::*;

use crate::world::*;

#[derive(Debug, PartialEq)]
struct HolyGround;

#[test]
fn an_abort_lets_its_own_step_complete_and_nothing_later_run() {
    type Veto = fn(&mut Hub<Arena>) -> Binding;
    fn abort(_: &mut Damage, cx: &mut Cx<Damage, Arena>) {
        cx.abort();
    }
    let vetoes: [(Veto, &str, i32); 5] = [
        (|hub| hub.on(HERO).bind(abort), "collect aborted", 40),
        (|hub| hub.on(HERO).start(abort), "collect start aborted", 40),
        (|hub| hub.on(HERO).at(DamageStage::Modify, abort), "collect start modify aborted", 40),
        (
            |hub| hub.on(HERO).priority(1).at(DamageStage::Apply, abort),
            "collect start modify aborted",
            30,
        ),
        (|hub| hub.on(HERO).finish(abort), "collect start modify finish", 30),
    ];
    for (veto, expected, hp) in vetoes {
        let (mut hub, mut arena) = fresh();
        veto(&mut hub);
        hub.on(GUARD).on_abort(say::<Damage>("aborted"));
        hub.on(GUARD).finish(say::<Damage>("finish"));
        hub.on(GUARD).at(DamageStage::Modify, say("modify"));
        hub.on(GUARD).start(say::<Damage>("start"));
        hub.on(GUARD).bind(say::<Damage>("collect"));

        let outcome = hub.dispatch(&mut arena, attack()).unwrap();
        assert_eq!((arena.heard().as_str(), arena.hp[GUARD]), (expected, hp));
        assert_eq!(outcome.is_aborted(), expected.ends_with("aborted"));
    }
}

#[test]
fn nothing_undoes_a_veto_and_the_caller_reads_its_reason() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(|_: &mut Hostile, cx| cx.abort());
    hub.on(HERO).bind(|_: &mut Hostile, cx| cx.abort_with(HolyGround));
    hub.on(GUARD).bind(|hit: &mut Damage, cx| {
        assert_eq!((cx.is_aborted(), cx.reason()), (true, Some(&HolyGround)));
        *hit = attack();
        cx.remove(HERO);
        cx.abort_with("a later reason");
        assert!(!cx.dispatch(Ping(GUARD)).unwrap().is_aborted());
        cx.stop();
    });

    let outcome = hub.dispatch(&mut arena, attack()).unwrap();
    assert!(outcome.is_aborted() && outcome.is_stopped());
    assert_eq!((outcome.reason(), outcome.reason::<&str>()), (Some(&HolyGround), None));
    assert_eq!(arena.hp[GUARD], 40);
}

#[test]
fn a_reason_given_in_finish_is_not_kept() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).finish(|_: &mut Ping, cx| cx.abort_with(HolyGround));
    let outcome = hub.dispatch(&mut arena, Ping(GUARD)).unwrap();
    assert_eq!((outcome.is_aborted(), outcome.reason::<HolyGround>()), (false, None));
}

#[test]
fn a_vetoed_attack_steals_no_life_but_is_logged() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).finish(|hit: &mut Damage, cx| cx.world.hp[HERO] += hit.amount);
    hub.on(GUARD).once().bind(|_: &mut Hostile, cx| cx.abort_with(HolyGround));
    hub.on_all().bind_any(|_, cx| {
        cx.finish(say("done"));
        cx.on_abort(|event, cx| {
            cx.world.say(format!("{}: {:?}", event.info(), cx.reason::<HolyGround>()));
        });
    });

    assert_eq!(arena.hear(&mut hub, attack()), "Damage: Some(HolyGround)");
    assert_eq!((arena.hp[HERO], arena.hp[GUARD]), (40, 40));
    assert_eq!(arena.hear(&mut hub, attack()), "done");
    assert_eq!((arena.hp[HERO], arena.hp[GUARD]), (50, 30));
}

#[test]
fn a_reason_of_any_type_can_be_printed() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).bind(|_: &mut Ping, cx| cx.abort_with(Died(FOE)));
    hub.on(GUARD).on_abort(|_: &mut Ping, cx| {
        let reason = format!("{:?}", cx.reason_debug());
        cx.world.say(reason);
    });
    let outcome = hub.dispatch(&mut arena, Ping(GUARD)).unwrap();
    assert_eq!(format!("{:?}", outcome.reason_debug()), "Some(Died(3))");
    assert_eq!(arena.heard(), "Some(Died(3))");
}
