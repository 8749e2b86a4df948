//! A child's stages among its ancestors'.

use seh::prelude::*;

use crate::world::*;

#[derive(Event)]
#[event(stages(Crit(after = DamageStage::Modify), Bleed))]
struct Backstab(#[event(parent)] Damage);

#[derive(Event)]
#[event(world = Arena, stages(
    Lurk(before = BackstabStage::Crit),
    Twist(after = DamageStage::Modify, when = |ambush, _| ambush.0.0.amount > 0),
    Gloat,
))]
struct Ambush(#[event(parent)] Backstab);

#[derive(Event)]
#[event(stages(Laugh(after = AmbushStage::Twist)))]
struct Prank(#[event(parent)] Ambush);

fn running_order<E: Event>() -> Vec<&'static str> {
    E::INFO.running_order().map(|stage| stage.name()).collect()
}

#[test]
fn a_childs_critical_hit_comes_between_its_parents_armour_and_rule() {
    let (mut hub, mut arena) = fresh();
    hub.on(FOE).at(BackstabStage::Crit, |stab, _| stab.0.amount *= 2);
    hub.on(FOE).at(DamageStage::Modify, add(-3));
    hub.dispatch(&mut arena, Backstab(blow(FOE))).unwrap();
    assert_eq!(arena.wounds()[FOE], 14);
    hub.fire(&mut arena, FOE, Backstab(blow(ALLY))).unwrap();
    assert_eq!(arena.wounds()[ALLY], 14);
    assert_eq!(arena.strike(&mut hub, FOE), 7);
}

#[test]
fn a_stage_runs_as_a_block_with_those_placed_around_it() {
    assert_eq!(running_order::<Backstab>(), ["Aim", "Modify", "Crit", "Apply", "Bleed"]);
    assert_eq!(
        running_order::<Prank>(),
        ["Aim", "Modify", "Lurk", "Crit", "Twist", "Laugh", "Apply", "Bleed", "Gloat"]
    );
}

#[test]
fn a_guard_skips_only_its_own_stage() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().at(PrankStage::Laugh, say("laugh"));
    hub.on_all().at(AmbushStage::Twist, say("twist"));
    let prank = |amount| Prank(Ambush(Backstab(damage(FOE, amount))));
    assert_eq!(arena.hear(&mut hub, prank(1)), "twist laugh");
    assert_eq!(arena.hear(&mut hub, prank(0)), "laugh");
}

#[test]
fn past_and_future_follow_the_running_order() {
    let (mut hub, mut arena) = fresh();
    hub.on(FOE).at(BackstabStage::Crit, |_, cx| {
        cx.at(DamageStage::Modify, say("past"));
        cx.at(DamageStage::Apply, |_, cx| {
            cx.world.say("apply");
            cx.at(BackstabStage::Crit, say("past"));
            cx.at(BackstabStage::Bleed, say("bleed"));
        });
    });
    assert_eq!(arena.hear(&mut hub, Backstab(blow(FOE))), "apply bleed");
}

#[test]
fn an_abort_in_a_placed_stage_stops_the_parents_rule() {
    let (mut hub, mut arena) = fresh();
    hub.on(FOE).at(BackstabStage::Crit, |_, cx| cx.abort());
    assert!(hub.dispatch(&mut arena, Backstab(blow(FOE))).unwrap().is_aborted());
    assert_eq!(arena.wounds()[FOE], 0);
}

#[test]
fn a_redirected_child_meets_the_new_targets_placed_stage() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).at(DamageStage::Modify, redirect(GUARD));
    hub.on(GUARD).at(BackstabStage::Crit, |stab, _| stab.0.amount *= 2);
    hub.dispatch(&mut arena, Backstab(blow(HERO))).unwrap();
    assert_eq!(arena.wounds()[GUARD], 20);
}
