//! An ordinary event whose parent is a query.

use super::stats::*;
use crate::world::*;

#[test]
fn one_modifier_serves_the_preview_and_the_event_and_only_the_event_spends_it() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Training(2));
    hub.on(HERO).once().adjust(MightStage::Multiply, times(2));
    assert_eq!(might_of(&hub, HERO), 24);
    hub.dispatch(&mut arena, Exert(might(HERO))).unwrap();
    assert_eq!((arena.wounds()[HERO], might_of(&hub, HERO)), (24, 12));
}

#[test]
fn a_childs_callback_may_use_an_inherited_stage() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).adjust(MightStage::Multiply, times(2));
    hub.on(HERO).bind(|_: &mut Exert, cx| cx.at(MightStage::Add, |it, _| it.0.value += 1));
    hub.dispatch(&mut arena, Exert(might(HERO))).unwrap();
    assert_eq!((arena.wounds()[HERO], might_of(&hub, HERO)), (22, 20));
}

#[test]
fn a_query_handler_can_veto_the_child() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).adjust(MightStage::Add, |_, cx| cx.abort_with(cx.holder()));
    hub.on(HERO).on_abort(say::<Exert>("aborted"));
    let outcome = hub.dispatch(&mut arena, Exert(might(HERO))).unwrap();
    assert_eq!(outcome.reason(), Some(&Some(HERO)));
    assert_eq!((arena.wounds()[HERO], arena.heard()), (0, "aborted".into()));
}

#[test]
fn a_childs_handler_silences_a_fallback_for_the_child_only() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).fallback().adjust(MightStage::Add, plus(1));
    hub.on(HERO).bind(say::<Exert>("heard"));
    hub.dispatch(&mut arena, Exert(might(HERO))).unwrap();
    assert_eq!((arena.wounds()[HERO], might_of(&hub, HERO)), (10, 11));
}

#[test]
fn a_query_handler_can_ask_a_query_during_the_child() {
    let (mut hub, mut arena) = fresh();
    let lent = hub.on(ALLY).once().adjust(MightStage::Add, plus(3));
    hub.on(HERO).adjust(MightStage::Add, |it, cx| {
        it.value += cx.query(might(ALLY))?.event.value;
        Ok(())
    });
    hub.dispatch(&mut arena, Exert(might(HERO))).unwrap();
    assert_eq!((arena.wounds()[HERO], hub.is_bound(lent)), (23, true));
}
