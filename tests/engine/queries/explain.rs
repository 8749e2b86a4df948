//! `explain`: the steps that led to a value.

use seh::prelude::*;
use seh::trace::Phase;

use super::stats::*;
use crate::world::*;

#[derive(Clone, Debug, Event)]
#[event(query, world = Arena, start = |it, _| it.0.value += 1)]
#[event(stages(Cap(run = |it, _| it.0.value = it.0.value.min(20))))]
struct CappedMight(#[event(parent)] Might);

#[test]
fn each_call_is_a_step_with_the_query_before_and_after_it() {
    let mut hub = Hub::new();
    let aura = hub.on(ROOM).adjust(MightStage::Multiply, times(2));
    let idle = hub.on_all().owned_by(ALLY).adjust(MightStage::Add, plus(0));
    let training = hub.attach(HERO, Training(2));
    let explanation = hub.explain(&Arena::in_room(), CappedMight(might(HERO))).unwrap();
    let steps = explanation.steps.iter();
    let steps =
        steps.map(|it| (it.stage, it.binding, it.holder, it.before.0.value, it.after.0.value));
    let expected = [
        (Phase::Start, None, None, 10, 11),
        (Phase::Stage("Add"), Some(training), Some(HERO), 11, 13),
        (Phase::Stage("Add"), Some(idle), Some(ALLY), 13, 13),
        (Phase::Stage("Multiply"), Some(aura), Some(ROOM), 13, 26),
        (Phase::Stage("Cap"), None, None, 26, 20),
    ];
    assert_eq!(Vec::from_iter(steps), expected);
    assert_eq!(explanation.outcome.event.0.value, 20);
}

#[test]
fn a_label_is_the_key_or_the_set_up_name_or_the_type_or_as_in_a_trace() {
    let (mut hub, arena) = fresh();
    hub.on(HERO).key("key").setup("unseen").attach(Training(1));
    hub.on(HERO).setup("set-up").attach(Training(1));
    hub.attach(HERO, Training(1));
    hub.on(HERO).adjust(MightStage::Add, |_, _| {});
    let steps = hub.explain(&arena, might(HERO)).unwrap().steps;
    let labels = Vec::from_iter(steps.iter().map(|step| &step.label));
    assert_eq!(labels[..3], ["key", "set-up", "Training"]);
    assert!(labels[3].contains("explain.rs"), "{labels:?}");
}

#[test]
fn nested_queries_and_handlers_that_were_not_called_are_no_steps() {
    let (mut hub, arena) = fresh();
    hub.attach(ALLY, Training(1));
    hub.on(HERO).only_if(|_: &Might, _| false).adjust(MightStage::Add, plus(1));
    hub.on(HERO).key("bond").adjust(MightStage::Add, |it, cx| {
        it.value += cx.explain(might(ALLY))?.steps[0].after.value;
        Ok(())
    });
    let steps = hub.explain(&arena, might(HERO)).unwrap().steps;
    assert_eq!(Vec::from_iter(steps.iter().map(|it| (&*it.label, it.after.value))), [("bond", 21)]);
}

#[test]
fn an_explanation_prints_like_a_trace() {
    let (mut hub, arena) = fresh();
    assert_eq!(
        hub.explain(&arena, might(HERO)).unwrap().to_string(),
        "Might { of: 0, value: 10 }\n"
    );
    hub.attach(HERO, Training(2));
    hub.on(HERO).key("Curse").adjust(MightStage::Add, |_, cx| cx.abort_with("cursed"));
    hub.on(HERO).adjust(MightStage::Multiply, times(2));
    let expected = "\
Might { of: 0, value: 10 }
├ Add: Training on 0
│ └ value 10 -> 12
├ Add: Curse on 0
└ aborted: \"cursed\"
";
    assert_eq!(hub.explain(&arena, might(HERO)).unwrap().to_string(), expected);
}
