//! A binding's options, in a query.

use seh::prelude::*;
use seh::{Error, QueryCx};

use super::stats::*;
use crate::world::*;

#[derive(Event)]
#[event(query)]
struct Spell {
    #[event(parent)]
    might: Might,
    #[event(tag)]
    school: &'static str,
}

#[test]
fn a_query_does_not_spend_a_once() {
    let mut hub = Hub::new();
    let potion = hub.on(HERO).once().adjust(MightStage::Add, plus(5));
    assert_eq!([might_of(&hub, HERO), might_of(&hub, HERO)], [15, 15]);
    assert!(hub.is_bound(potion));
}

#[test]
fn a_once_listener_counts_as_ended_until_the_query_returns() {
    #[derive(Clone)]
    struct Twice;

    #[seh::listener]
    impl Twice {
        #[on(SurveyStage::Early)]
        fn early(&self, _: Id, survey: &mut Survey, _: &mut QueryCx<Arena>) {
            survey.notes.push("early".into());
        }

        #[on(SurveyStage::Late)]
        fn late(&self, _: Id, survey: &mut Survey, _: &mut QueryCx<Arena>) {
            survey.notes.push("late".into());
        }
    }

    let mut hub = Hub::new();
    let twice = hub.on(HERO).once().attach(Twice);
    hub.on(HERO).adjust(SurveyStage::Late, move |survey, cx| {
        let seen = (cx.is_bound(twice), cx.read().listeners::<Twice>(HERO).count());
        survey.notes.push(format!("{seen:?}"));
    });
    assert_eq!(notes(&hub, &[HERO]), "early (false, 0)");
    assert!(hub.is_bound(twice));
}

#[test]
fn direct_leaves_out_an_observer() {
    let mut hub = Hub::new();
    hub.on(ROOM).direct().adjust(SurveyStage::Early, note("room"));
    assert_eq!([notes(&hub, &[HERO]), notes(&hub, &[HERO, ROOM])], ["", "room"]);
}

#[test]
fn a_fallback_runs_only_if_its_target_has_no_other_handler() {
    let mut hub = Hub::new();
    hub.on(HERO).fallback().adjust(SurveyStage::Early, note("fallback"));
    hub.on(ROOM).adjust(SurveyStage::Late, note("room"));
    assert_eq!(notes(&hub, &[HERO]), "fallback room");
    let own = hub.on(HERO).adjust(SurveyStage::Late, note("own"));
    assert_eq!(notes(&hub, &[HERO]), "own room");
    hub.suspend(own);
    assert_eq!(notes(&hub, &[HERO]), "fallback room");
}

#[test]
fn a_query_has_no_source() {
    let mut hub = Hub::new();
    hub.on(HERO).from(HERO).adjust(SurveyStage::Early, note("from"));
    assert_eq!(notes(&hub, &[HERO]), "");
}

#[test]
fn filters_test_the_querys_type_and_tags() {
    let (mut hub, arena) = fresh();
    hub.on(HERO).when(is::<Spell>()).adjust(MightStage::Add, plus(1));
    hub.on(HERO).when(tag("fire")).adjust(MightStage::Multiply, times(2));
    let cast = |school| hub.query(&arena, Spell { might: might(HERO), school }).unwrap();
    assert_eq!([cast("fire").event.might.value, cast("ice").event.might.value], [22, 11]);
    assert_eq!(might_of(&hub, HERO), 10);
}

#[test]
fn only_if_sees_the_query_as_earlier_handlers_left_it() {
    let mut hub = Hub::new();
    hub.on(HERO).only_if(|it: &Might, _| it.value > 10).adjust(MightStage::Multiply, times(2));
    assert_eq!(might_of(&hub, HERO), 10);
    hub.attach(HERO, Training(1));
    assert_eq!(might_of(&hub, HERO), 22);
}

#[test]
fn a_query_follows_each_change_to_the_bindings() {
    let mut hub = Hub::new();
    let both = |hub: &Hub<Arena>| [HERO, GUARD].map(|id| might_of(hub, id));
    hub.on(HERO).key("training").attach(Training(1));
    let training = hub.on(HERO).key("training").owned_by(ALLY).attach(Training(2));
    assert_eq!(both(&hub), [12, 10]);
    hub.suspend(training);
    assert_eq!(both(&hub), [10, 10]);
    hub.resume(training);
    hub.transfer(training, GUARD);
    assert_eq!(both(&hub), [10, 12]);
    hub.copy(training, HERO);
    hub.listener_mut::<Training>(training).unwrap().0 = 5;
    assert_eq!(both(&hub), [12, 15]);
    hub.remove(ALLY);
    assert_eq!(both(&hub), [10, 10]);
}

#[test]
fn bind_any_does_not_hear_a_query() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind_any(|_, cx| cx.abort());
    assert!(!hub.query(&arena, might(HERO)).unwrap().is_aborted());
    assert!(hub.dispatch(&mut arena, Exert(might(HERO))).unwrap().is_aborted());
}

#[test]
fn before_and_after_order_a_stage_and_a_cycle_is_an_error() {
    let (mut hub, arena) = fresh();
    hub.on(HERO).key("a").priority(1).adjust(SurveyStage::Early, note("a"));
    hub.on_all().key("b").before("a").adjust(SurveyStage::Early, note("b"));
    assert_eq!(notes(&hub, &[HERO]), "b a");
    hub.on(HERO).after("a").before("b").adjust(SurveyStage::Early, note("c"));
    assert!(matches!(hub.query(&arena, survey(&[HERO])), Err(Error::OrderConflict { .. })));
}
