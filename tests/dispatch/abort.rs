//! Vetoes.

use seh::prelude::*;

use crate::arena::*;

#[derive(Debug, PartialEq)]
struct HolyGround;

#[test]
fn an_abort_lets_its_own_step_complete_and_nothing_later_run() {
    type Veto = fn(&mut Hub<Arena>) -> Binding;
    fn abort(_: &mut Damage, cx: &mut Cx<Damage, Arena>) {
        cx.abort();
    }
    let vetoes: [(Veto, &str, i32); 5] = [
        (|hub| hub.on(FRED).bind(abort), "collect aborted", 40),
        (|hub| hub.on(FRED).start(abort), "collect start aborted", 40),
        (|hub| hub.on(FRED).at(DamageStage::Modify, abort), "collect start modify aborted", 40),
        (
            |hub| hub.on(FRED).priority(1).at(DamageStage::Apply, abort),
            "collect start modify aborted",
            30,
        ),
        (|hub| hub.on(FRED).finish(abort), "collect start modify finish", 30),
    ];
    for (veto, expected, hp) in vetoes {
        let (mut hub, mut arena) = fresh();
        veto(&mut hub);
        hub.on(JIM).on_abort(say::<Damage>("aborted"));
        hub.on(JIM).finish(say::<Damage>("finish"));
        hub.on(JIM).at(DamageStage::Modify, say("modify"));
        hub.on(JIM).start(say::<Damage>("start"));
        hub.on(JIM).bind(say::<Damage>("collect"));

        let outcome = hub.dispatch(&mut arena, blow()).unwrap();
        assert_eq!((arena.heard().as_str(), arena.hp[JIM]), (expected, hp));
        assert_eq!(outcome.is_aborted(), expected.ends_with("aborted"));
    }
}

#[test]
fn nothing_undoes_a_veto_and_the_caller_reads_its_reason() {
    let (mut hub, mut arena) = fresh();
    hub.on(FRED).bind(|_: &mut Hostile, cx| cx.abort());
    hub.on(FRED).bind(|_: &mut Hostile, cx| cx.abort_with(HolyGround));
    hub.on(JIM).bind(|hit: &mut Damage, cx| {
        assert_eq!((cx.is_aborted(), cx.reason()), (true, Some(&HolyGround)));
        *hit = blow();
        cx.remove(FRED);
        cx.abort_with("a later reason");
        assert!(!cx.dispatch(Ping(JIM)).unwrap().is_aborted());
        cx.stop();
    });

    let outcome = hub.dispatch(&mut arena, blow()).unwrap();
    assert!(outcome.is_aborted() && outcome.is_stopped());
    assert_eq!((outcome.reason(), outcome.reason::<&str>()), (Some(&HolyGround), None));
    assert_eq!(arena.hp[JIM], 40);
}

#[test]
fn a_reason_given_in_finish_is_not_kept() {
    let (mut hub, mut arena) = fresh();
    hub.on(JIM).finish(|_: &mut Ping, cx| cx.abort_with(HolyGround));
    let outcome = hub.dispatch(&mut arena, Ping(JIM)).unwrap();
    assert_eq!((outcome.is_aborted(), outcome.reason::<HolyGround>()), (false, None));
}

#[test]
fn a_vetoed_attack_steals_no_life_but_is_logged() {
    let (mut hub, mut arena) = fresh();
    hub.on(FRED).finish(|hit: &mut Damage, cx| cx.world.hp[FRED] += hit.amount);
    hub.on(JIM).once().bind(|_: &mut Hostile, cx| cx.abort_with(HolyGround));
    hub.on_all().bind_any(|_, cx| {
        cx.finish(say("done"));
        cx.on_abort(|event, cx| {
            cx.world.say(format!("{}: {:?}", event.info(), cx.reason::<HolyGround>()));
        });
    });

    assert_eq!(arena.hear(&mut hub, blow()), "Damage: Some(HolyGround)");
    assert_eq!((arena.hp[FRED], arena.hp[JIM]), (40, 40));
    assert_eq!(arena.hear(&mut hub, blow()), "done");
    assert_eq!((arena.hp[FRED], arena.hp[JIM]), (50, 30));
}

#[test]
fn a_reason_of_any_type_can_be_printed() {
    let (mut hub, mut arena) = fresh();
    hub.on(JIM).bind(|_: &mut Ping, cx| cx.abort_with(Died(PET)));
    hub.on(JIM).on_abort(|_: &mut Ping, cx| {
        let reason = format!("{:?}", cx.reason_debug());
        cx.world.say(reason);
    });
    let outcome = hub.dispatch(&mut arena, Ping(JIM)).unwrap();
    assert_eq!(format!("{:?}", outcome.reason_debug()), "Some(Died(3))");
    assert_eq!(arena.heard(), "Some(Died(3))");
}
