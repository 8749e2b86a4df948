//! Stages, guards, the order within a stage, and when `once` is spent.

use seh::prelude::*;

use crate::world::*;

#[derive(Event)]
#[event(
    world = Arena,
    start = |_, cx| cx.world.say("swing"),
    stages(
        Aim,
        Miss(when = |melee, _| !melee.hits, run = |_, cx| cx.world.say("miss")),
        Hit(when = |melee, arena| melee.hits && arena.hp[GUARD] > 0, run = |_, cx| cx.world.say("hit")),
    ),
)]
struct Melee {
    hits: bool,
}

#[derive(Event)]
#[event(world = Arena, start = |_, cx| cx.world.say("lunge"), stages(Recover))]
struct Lunge(#[event(parent)] Melee);

#[test]
fn priority_orders_a_stage_across_targets_whatever_the_bind_order() {
    type Bind = fn(&mut Hub<Arena>, Id, i32, fn(&mut i32)) -> Binding;
    let as_handler: Bind = |hub, on, priority, change| {
        hub.on(on).priority(priority).at(DamageStage::Modify, move |hit, _| change(&mut hit.amount))
    };
    let as_callback: Bind = |hub, on, priority, change| {
        hub.on(on).priority(priority).bind(move |_: &mut Damage, cx| {
            cx.at(DamageStage::Modify, move |hit, _| change(&mut hit.amount));
        })
    };

    for (a, b) in [(HERO, GUARD), (GUARD, HERO), (GUARD, ALLY), (ALLY, GUARD), (GUARD, GUARD)] {
        for variant in 0..8 {
            let (mut hub, mut arena) = fresh();
            arena.observers.insert(GUARD, vec![ALLY]);
            type Change = fn(&mut i32);
            let mut rules: [(Id, i32, Change); _] = [(a, 1, |n| *n *= 2), (b, 0, |n| *n -= 3)];
            rules.rotate_left(variant / 4);
            for (nth, (on, priority, change)) in rules.into_iter().enumerate() {
                [as_handler, as_callback][variant >> nth & 1](&mut hub, on, priority, change);
            }
            assert_eq!(hub.dispatch(&mut arena, attack()).unwrap().event.amount, 17);
        }
    }
}

#[test]
fn ties_go_to_own_rules_then_prepare_then_the_order_queued() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().priority(-1).start(say::<Lunge>("low"));
    hub.on_all().bind(|_: &mut Lunge, cx| cx.start(say("first")));
    hub.on_all().start(say::<Melee>("second"));
    hub.on_all().priority(1).start(say::<Lunge>("high"));

    let lunge = hub.prepare(&mut arena, Lunge(Melee { hits: true }));
    lunge.at(LungeStage::Recover, say("recover")).start(say("prepared")).dispatch().unwrap();
    assert_eq!(arena.heard(), "high swing lunge prepared first second low hit recover");
}

#[test]
fn a_guard_sees_what_earlier_stages_changed() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().at(MeleeStage::Miss, say("on-miss"));
    hub.on_all().at(MeleeStage::Hit, say("on-hit"));
    assert_eq!(arena.hear(&mut hub, Melee { hits: true }), "swing hit on-hit");

    hub.on_all().once().at(MeleeStage::Aim, |melee, _| melee.hits = false);
    assert_eq!(arena.hear(&mut hub, Lunge(Melee { hits: true })), "swing lunge miss on-miss");

    // A guard is asked once: its own stage completes, and the next guard sees the change.
    hub.on_all().once().priority(1).at(MeleeStage::Miss, |melee, _| melee.hits = true);
    assert_eq!(arena.hear(&mut hub, Melee { hits: false }), "swing miss on-miss hit on-hit");

    hub.on_all().at(MeleeStage::Aim, |_, cx| cx.world.hp[GUARD] = 0);
    assert_eq!(arena.hear(&mut hub, Melee { hits: true }), "swing");
}

#[test]
fn a_callback_for_the_running_stage_runs_and_one_for_a_past_stage_does_not() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).at(DamageStage::Modify, say("neighbour"));
    hub.on(GUARD).priority(1).at(DamageStage::Modify, |_, cx| {
        cx.finish(|_, cx| cx.finish(say("finish")));
        cx.at(DamageStage::Apply, say("next"));
        cx.at(DamageStage::Modify, say("running"));
        cx.at(DamageStage::Aim, say("past"));
        cx.start(say("long-past"));
    });
    assert_eq!(arena.hear(&mut hub, attack()), "running neighbour next finish");
}

#[test]
fn a_callback_has_the_context_of_the_handler_that_queued_it() {
    let (mut hub, mut arena) = fresh();
    arena.observers.insert(GUARD, vec![ALLY]);
    let report = |_: &mut Ping, cx: &mut Cx<Ping, Arena>| {
        let (binding, target, direct) = (cx.binding(), cx.target(), cx.is_direct());
        cx.finish(move |_, cx| {
            assert_eq!((cx.binding(), cx.target(), cx.is_direct()), (binding, target, direct));
            cx.world.say(format!("{binding:?} {target:?} {direct}"));
        });
    };
    let [guard, ally] = [GUARD, ALLY].map(|id| hub.on(id).bind(report));

    hub.prepare(&mut arena, Ping(GUARD)).start(report).dispatch().unwrap();
    assert_eq!(
        arena.heard(),
        format!("Some({guard:?}) Some(1) true Some({ally:?}) Some(2) false None None false")
    );
}

#[test]
fn once_is_not_spent_by_a_failed_test_a_skipped_stage_or_an_abort() {
    let (mut hub, mut arena) = fresh();
    let wounded = |_: &Melee, arena: &Arena| arena.hp[HERO] < 40;
    let parry = hub.on_all().once().only_if(wounded).at(MeleeStage::Hit, say("parry"));
    assert_eq!(arena.hear(&mut hub, Melee { hits: true }), "swing hit");

    arena.hp[HERO] = 1;
    assert_eq!(arena.hear(&mut hub, Melee { hits: false }), "swing miss");
    hub.on_all().once().at(MeleeStage::Aim, |_, cx| cx.abort());
    assert_eq!(arena.hear(&mut hub, Melee { hits: true }), "swing");

    assert_eq!(arena.hear(&mut hub, Melee { hits: true }), "swing hit parry");
    assert!(!hub.is_bound(parry));
}

#[test]
fn only_if_is_asked_just_before_the_call() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).only_if(|hit: &Damage, _| hit.amount > 10).finish(say("heavy"));
    hub.on(GUARD).only_if(|hit: &Damage, _| hit.amount == 10).finish(say("unchanged"));
    hub.on(GUARD).only_if(|_: &Damage, _| false).only_if(|_: &Damage, _| true).finish(say("half"));
    hub.on(GUARD).at(DamageStage::Modify, |hit, _| hit.amount += 1);
    assert_eq!(arena.hear(&mut hub, attack()), "heavy");
}

#[test]
fn a_once_handler_queued_by_two_events_runs_for_the_first_to_reach_it() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).once().finish(|hit: &mut Damage, cx| cx.world.say(hit.amount));
    hub.on(GUARD).once().start(|_: &mut Damage, cx| {
        cx.dispatch(Damage { amount: 1, ..attack() }).unwrap();
    });
    assert_eq!(arena.hear(&mut hub, attack()), "1");
}
