//! A query's stages, rules, guards, parents, route and aborts.

use seh::prelude::*;
use seh::{Error, QueryCx};

use super::stats::*;
use crate::world::*;

/// Its rules write down that they ran. Only a target with speed has a `Sprint` stage.
#[derive(Clone, Debug, Event)]
#[event(query, world = Arena, start = |it, _| it.0.notes.push("start".into()), stages(
    Sprint(when = |it, arena| arena.speed[it.0.of[0]] > 0, run = Self::sprint),
    Rest,
))]
struct Pace(#[event(parent)] Survey);

impl Pace {
    fn sprint(&mut self, cx: &mut QueryCx<Arena>) {
        assert_eq!((cx.binding(), cx.holder()), (None, None));
        self.0.notes.push(format!("sprint{}", cx.world.speed[self.0.of[0]]));
    }
}

#[derive(Event)]
struct Race(#[event(parent)] Pace);

/// The notes of the hero's pace. Dispatching a plain child must give the same.
#[track_caller]
fn pace(hub: &Hub<Arena>, speed: i32) -> String {
    let mut arena = Arena::default();
    arena.speed[HERO] = speed;
    let asked = hub.query(&arena, Pace(survey(&[HERO]))).unwrap().event.0;
    let sent = hub.clone().dispatch(&mut arena, Race(Pace(survey(&[HERO])))).unwrap();
    assert_eq!(asked, sent.event.0.0);
    asked.notes.join(" ")
}

fn step(word: &'static str) -> impl Fn(&mut Pace, &mut QueryCx<Arena>) {
    move |pace, _| pace.0.notes.push(word.into())
}

#[test]
fn a_query_that_nobody_hears_comes_back_unchanged() {
    let (hub, arena) = fresh();
    let outcome = hub.query(&arena, might(HERO)).unwrap();
    assert!(!outcome.was_heard() && !outcome.is_aborted());
    assert_eq!(outcome.event, might(HERO));
}

#[test]
fn handlers_run_by_stage_then_priority_then_route_then_age() {
    let mut hub = Hub::new();
    hub.on(HERO).priority(9).adjust(SurveyStage::Late, note("late"));
    hub.on_all().adjust(SurveyStage::Early, note("all"));
    hub.on(ROOM).adjust(SurveyStage::Early, note("room"));
    hub.on(GUARD).adjust(SurveyStage::Early, note("guard"));
    hub.on(HERO).adjust(SurveyStage::Early, note("old"));
    hub.on(HERO).adjust(SurveyStage::Early, note("new"));
    hub.on(ROOM).priority(1).adjust(SurveyStage::Early, note("urgent"));
    hub.on(FOE).adjust(SurveyStage::Early, note("elsewhere"));
    assert_eq!(notes(&hub, &[HERO, GUARD]), "urgent old new guard room all late");
    assert_eq!(notes(&hub, &[GUARD, HERO, GUARD]), "urgent guard old new room all late");
    assert_eq!(notes(&hub, &[]), "all");
}

#[test]
fn observers_are_read_at_each_query_and_may_form_a_cycle() {
    let (mut hub, mut arena) = fresh();
    hub.attach(ALLY, Training(1));
    hub.attach(FOE, Training(2));
    assert_eq!(hub.query(&arena, might(HERO)).unwrap().event.value, 10);
    arena.observers.extend([(HERO, vec![ALLY]), (ALLY, vec![FOE]), (FOE, vec![HERO, ALLY])]);
    let sent = hub.dispatch(&mut arena, Exert(might(HERO))).unwrap().event.0;
    assert_eq!(hub.query(&arena, might(HERO)).unwrap().event, sent);
    assert!(sent.value > 10);
}

#[test]
fn a_long_route_with_many_handlers_keeps_its_order() {
    let mut hub = Hub::new();
    let route: Vec<Id> = (100..300).rev().collect();
    for id in 100..300 {
        hub.on(id).adjust(SurveyStage::Early, move |it, _| it.notes.push(id.to_string()));
    }
    assert_eq!(notes(&hub, &route), Vec::from_iter(route.iter().map(Id::to_string)).join(" "));
}

#[test]
fn a_parents_stages_come_first_and_a_rule_runs_between_the_priorities() {
    let mut hub = Hub::new();
    hub.on(HERO).adjust(PaceStage::Rest, step("rest"));
    hub.on(HERO).adjust(PaceStage::Sprint, step("after"));
    hub.on(HERO).priority(1).adjust(PaceStage::Sprint, step("before"));
    hub.on(HERO).adjust(SurveyStage::Late, note("parent"));
    assert_eq!(pace(&hub, 3), "start parent before sprint3 after rest");
    assert_eq!(notes(&hub, &[HERO]), "parent");
}

#[test]
fn a_guard_skips_its_stages_rule_and_handlers() {
    let mut hub = Hub::new();
    hub.on(HERO).priority(1).adjust(PaceStage::Sprint, step("before"));
    hub.on(HERO).adjust(PaceStage::Sprint, step("after"));
    hub.on(HERO).adjust(PaceStage::Rest, step("rest"));
    assert_eq!(pace(&hub, 0), "start rest");
}

#[test]
fn an_abort_lets_its_stage_end_and_runs_no_later_one() {
    let mut hub = Hub::new();
    hub.on(HERO).adjust(PaceStage::Sprint, step("after"));
    hub.on(HERO).adjust(PaceStage::Rest, step("rest"));
    hub.on(HERO).priority(1).adjust(PaceStage::Sprint, |_, cx| cx.abort());
    assert_eq!(pace(&hub, 3), "start sprint3 after");
    hub.on(HERO).adjust(SurveyStage::Late, |_, cx| cx.abort());
    assert_eq!(pace(&hub, 3), "start");
}

#[test]
fn the_first_reason_is_kept() {
    let (mut hub, arena) = fresh();
    hub.on(HERO).adjust(MightStage::Add, |_, cx| cx.abort());
    hub.on(HERO).adjust(MightStage::Add, |_, cx| cx.abort_with("weak"));
    hub.on(HERO).adjust(MightStage::Add, |_, cx| cx.abort_with("asleep"));
    assert_eq!(hub.query(&arena, might(HERO)).unwrap().reason(), Some(&"weak"));
}

#[test]
fn order_by_sorts_within_a_stage_and_a_priority() {
    let mut hub = Hub::new();
    hub.on(ROOM).adjust(SurveyStage::Late, note("oldest"));
    hub.on(HERO).adjust(SurveyStage::Late, note("newer"));
    hub.on(HERO).priority(1).adjust(SurveyStage::Late, note("urgent"));
    assert_eq!(notes(&hub, &[HERO]), "urgent newer oldest");
    hub.on_all().adjust(SurveyStage::Early, |_, cx| cx.order_by(|waiting, _| waiting.binding));
    assert_eq!(notes(&hub, &[HERO]), "urgent oldest newer");
}

#[test]
fn a_handlers_error_is_returned_and_sets_no_last_failure() {
    let (mut hub, arena) = fresh();
    hub.on(HERO).adjust(MightStage::Add, |_, _| -> seh::Result { Err(Died(HERO).into()) });
    hub.on(HERO).adjust(MightStage::Add, |_, _| -> () { panic!("it follows an error") });
    let error = hub.query(&arena, might(HERO)).unwrap_err();
    assert!(matches!(error, Error::Handler(error) if error.downcast_ref() == Some(&Died(HERO))));
    assert!(hub.last_failure().is_none());
}

#[test]
fn a_panic_leaves_the_hub_as_it_was() {
    let (mut hub, arena) = fresh();
    hub.on(HERO).once().adjust(MightStage::Add, plus(1));
    let bomb = hub.on(HERO).adjust(MightStage::Multiply, |_, _| -> () { panic!("boom") });
    assert!(panics(|| hub.query(&arena, might(HERO))));
    hub.disconnect(bomb);
    assert_eq!(might_of(&hub, HERO), 11);
}
