//! `replace`: one event happens instead of another.

use seh::prelude::*;

use crate::world::*;

fn draw_two(_: &mut Draw, cx: &mut Cx<Draw, Arena>) -> seh::Result {
    cx.replace(Draw)?;
    cx.replace(Draw)?;
    Ok(())
}

fn ping_instead<E>(_: &mut E, cx: &mut Cx<E, Arena>) -> seh::Result {
    cx.replace(Ping(ROOM))?;
    Ok(())
}

fn cards_from_one_draw(hub: &mut Hub<Arena>) -> u32 {
    let mut arena = Arena::default();
    hub.dispatch(&mut arena, Draw).unwrap();
    arena.cards_drawn
}

#[derive(Clone)]
struct Scholar;

#[seh::listener]
impl Scholar {
    #[on(DrawStage::Replace, all)]
    fn study(&mut self, _: Id, draw: &mut Draw, cx: &mut Cx<Draw, Arena>) -> seh::Result {
        draw_two(draw, cx)
    }
}

#[test]
fn two_effects_that_each_draw_two_instead_draw_four() {
    let mut hub = Hub::new();
    for cards in [2, 4, 8] {
        hub.on_all().at(DrawStage::Replace, draw_two);
        assert_eq!(cards_from_one_draw(&mut hub), cards);
    }
}

#[test]
fn listeners_and_their_copies_replace_as_closures_do() {
    let mut hub = Hub::new();
    let scholar = hub.attach(HERO, Scholar);
    hub.copy(scholar, ALLY).unwrap();
    assert_eq!(cards_from_one_draw(&mut hub), 4);
    assert_eq!(cards_from_one_draw(&mut hub.clone()), 4);
}

#[test]
fn two_effects_that_turn_each_event_into_the_other_apply_once_each() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().at(DrawStage::Replace, |_, cx| {
        cx.world.say("blow instead");
        cx.replace(blow(FOE))?;
        Ok(())
    });
    hub.on(FOE).at(DamageStage::Aim, |_, cx| {
        cx.world.say("draw instead");
        cx.replace(Draw)?;
        Ok(())
    });
    assert_eq!(arena.hear(&mut hub, Draw), "blow instead draw instead");
    assert_eq!((arena.cards_drawn, arena.wounds()[FOE]), (1, 0));
}

#[test]
fn the_replacement_runs_at_once_and_returns_its_outcome() {
    let (mut hub, mut arena) = fresh();
    hub.on(FOE).at(DamageStage::Modify, add(-3));
    hub.on_all().at(DrawStage::Replace, |_, cx| {
        assert!(!cx.is_replaced());
        let outcome = cx.replace(blow(FOE))?;
        assert!(!outcome.is_aborted() && !outcome.is_replaced());
        assert!(cx.is_replaced() && cx.is_aborted());
        cx.world.say(format!("{} {}", outcome.event.amount, cx.world.wounds()[FOE]));
        Ok(())
    });
    let outcome = hub.dispatch(&mut arena, Draw).unwrap();
    assert!(outcome.is_aborted() && outcome.is_replaced());
    assert_eq!(arena.heard(), "7 7");
}

#[test]
fn a_plain_abort_is_no_replacement() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(|_: &mut Draw, cx| cx.abort());
    assert!(!hub.dispatch(&mut arena, Draw).unwrap().is_replaced());
}

#[test]
fn nothing_more_of_the_running_step_runs_not_even_its_rule() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().priority(2).at(DrawStage::Take, ping_instead);
    let unspent = hub.on_all().priority(1).once().at(DrawStage::Take, say("same step"));
    hub.on_all().finish(say::<Draw>("finish"));
    hub.on_all().on_abort(|_: &mut Draw, cx| cx.world.say(cx.is_replaced()));
    assert_eq!(arena.hear(&mut hub, Draw), "true");
    assert_eq!(arena.cards_drawn, 0);
    assert!(hub.is_bound(unspent));
}

#[test]
fn a_replacement_while_collecting_leaves_only_the_abort_handlers_already_queued() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).on_abort(say::<Damage>("queued"));
    hub.on(HERO).bind(ping_instead::<Damage>);
    hub.on(HERO).bind(say::<Damage>("turn"));
    hub.on_all().on_abort(say::<Damage>("too late"));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "queued");
}

#[test]
fn in_finish_it_only_sends() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().finish(draw_two);
    hub.on_all().finish(say::<Draw>("finish"));
    let outcome = hub.dispatch(&mut arena, Draw).unwrap();
    assert!(!outcome.is_aborted() && !outcome.is_replaced());
    assert_eq!((arena.cards_drawn, &*arena.heard()), (3, "finish finish finish"));
}

#[test]
fn a_vetoed_draw_draws_nothing() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().once().at(DrawStage::Replace, |_, cx| cx.abort());
    hub.on_all().at(DrawStage::Replace, |_, cx| {
        let outcome = cx.replace(Draw)?;
        cx.world.say(outcome.is_aborted());
        Ok(())
    });
    assert!(!hub.dispatch(&mut arena, Draw).unwrap().is_replaced());
    assert_eq!((arena.cards_drawn, &*arena.heard()), (0, "true"));
}

#[test]
fn a_handler_that_gives_a_reason_first_still_replaces() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().at(DrawStage::Replace, |draw, cx| {
        cx.abort_with("studying");
        draw_two(draw, cx)
    });
    assert_eq!(hub.dispatch(&mut arena, Draw).unwrap().reason(), Some(&"studying"));
    assert_eq!(arena.cards_drawn, 2);
}

#[test]
fn a_callbacks_replacement_is_not_heard_by_the_handler_that_queued_it() {
    let mut hub = Hub::new();
    hub.on_all().bind(|_: &mut Draw, cx| cx.start(|_, cx| cx.at(DrawStage::Replace, draw_two)));
    assert_eq!(cards_from_one_draw(&mut hub), 2);
}

#[test]
fn a_listeners_other_methods_hear_its_replacement() {
    #[derive(Clone)]
    struct Librarian;

    #[seh::listener]
    impl Librarian {
        #[on(start, all)]
        #[on(DrawStage::Replace, all)]
        fn lend(&self, _: Id, draw: &mut Draw, cx: &mut Cx<Draw, Arena>) -> seh::Result {
            draw_two(draw, cx)
        }

        #[on(finish, all)]
        fn stamp(&self, _: Id, _: &mut Draw, cx: &mut Cx<Draw, Arena>) {
            cx.world.say("stamp");
        }
    }

    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Librarian);
    assert_eq!(arena.hear(&mut hub, Draw), "stamp stamp");
}

#[test]
fn every_other_handler_hears_the_replacement_afresh() {
    for (stage, dealt) in [(DamageStage::Aim, 21), (DamageStage::Modify, 23)] {
        let (mut hub, mut arena) = fresh();
        hub.on(FOE).at(DamageStage::Modify, add(1));
        hub.on(FOE).at(stage, |hit, cx| {
            cx.replace(damage(hit.hostile.victim, hit.amount * 2))?;
            Ok(())
        });
        assert_eq!(arena.strike(&mut hub, FOE), dealt);
    }
}

#[test]
fn an_event_nested_in_a_replacement_is_heard_by_everyone() {
    let mut hub = Hub::new();
    hub.on_all().at(DrawStage::Replace, draw_two);
    hub.on_all().once().finish(|_: &mut Draw, cx| {
        cx.dispatch(Draw)?;
        Ok(())
    });
    assert_eq!(cards_from_one_draw(&mut hub), 4);
}

#[test]
fn a_fired_event_is_replaced_by_a_dispatched_one() {
    let (mut hub, mut arena) = fresh();
    arena.parents.insert(HERO, ALLY);
    hub.on(HERO).bind(ping_instead::<Ping>);
    hub.attach(ALLY, Herald('a'));
    hub.attach(ROOM, Herald('r'));
    assert!(hub.fire(&mut arena, HERO, Ping(HERO)).unwrap().is_replaced());
    assert_eq!(arena.heard(), "r9");
}

#[test]
fn the_replacing_handler_blocks_no_fallback() {
    let (mut hub, mut arena) = fresh();
    hub.on(ROOM).bind(ping_instead::<Ping>);
    hub.on(ROOM).fallback().attach(Herald('f'));
    assert_eq!(arena.hear(&mut hub, Ping(ROOM)), "f9");
}

#[test]
fn a_replaced_event_keeps_what_it_deferred() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(|_: &mut Draw, cx| cx.defer(Ping(HERO)));
    hub.on_all().at(DrawStage::Replace, ping_instead);
    hub.on_all().bind(|ping: &mut Ping, cx| cx.world.say(ping.0));
    assert_eq!(arena.hear(&mut hub, Draw), "9 0");
}

#[test]
fn a_failed_replacement_leaves_the_next_event_heard_by_everyone() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().at(DrawStage::Replace, draw_two);
    hub.on_all().once().at(DrawStage::Take, fail);
    assert!(hub.dispatch(&mut arena, Draw).unwrap_err().downcast_ref::<Died>().is_some());
    assert_eq!(cards_from_one_draw(&mut hub), 2);
}
