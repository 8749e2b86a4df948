//! Deferred events with extras, and other ways around a running listener.

use seh::Error;
use seh::prelude::*;

use crate::world::*;

#[test]
fn a_counter_attack_deferred_by_a_running_listener_keeps_its_tag() {
    #[derive(Clone)]
    struct Riposte(i32);

    #[seh::listener]
    impl Riposte {
        #[on(finish, when = !tag("counter"))]
        fn answer(&mut self, me: Id, _: &mut Damage, cx: &mut Cx<Damage, Arena>) -> seh::Result {
            self.0 += 1;
            let to = if me == HERO { FOE } else { HERO };
            Ok(cx.prepare(damage(to, self.0)).tag("counter").defer()?)
        }
    }

    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Riposte(0));
    hub.attach(FOE, Riposte(0));
    hub.on_all().when(tag("counter")).bind(say::<Damage>("counter"));
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "counter");
    assert_eq!((arena.wounds()[HERO], arena.wounds()[FOE]), (10, 1));
}

#[test]
fn every_extra_waits_with_its_event() {
    let (mut hub, mut arena) = fresh();
    hub.attach(ALLY, Herald('c'));
    hub.on_all().bind(|_: &mut Draw, cx| {
        (cx.prepare(Ping(HERO)).to(ALLY).attr(7_u8))
            .finish(|_, cx| cx.world.say(*cx.attr::<u8>().unwrap()))
            .defer()?;
        cx.finish(say("drawn"));
        Ok(())
    });
    assert_eq!(arena.hear(&mut hub, Draw), "drawn c2 7");
}

#[test]
fn a_deferred_fire_keeps_its_place_in_line_and_climbs_the_parents_of_its_time() {
    let (mut hub, mut arena) = fresh();
    for on in [HERO, ALLY, FOE, ROOM] {
        hub.attach(on, Herald('c'));
    }
    hub.on_all().bind(|_: &mut Draw, cx| {
        cx.defer(Ping(ALLY));
        cx.prepare(Ping(FOE)).defer_fire(HERO)?;
        cx.defer(Ping(FOE));
        cx.world.parents.insert(HERO, ROOM);
        Ok(())
    });
    assert_eq!(arena.hear(&mut hub, Draw), "c2 c0 c9 c3");
}

#[test]
fn outside_a_handler_it_is_sent_at_once() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Herald('c'));
    hub.on(FOE).bind(fail::<Ping, _>);
    hub.prepare(&mut arena, Ping(HERO)).defer().unwrap();
    hub.prepare(&mut arena, Ping(FOE)).defer_fire(HERO).unwrap();
    assert_eq!(arena.heard(), "c0 c0");
    assert!(matches!(hub.prepare(&mut arena, Ping(FOE)).defer(), Err(Error::Handler(_))));
}

#[test]
fn it_is_dropped_if_its_sender_fails() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().once().bind(|draw: &mut Draw, cx| {
        cx.prepare(Ping(HERO)).finish(say("deferred")).defer()?;
        fail(draw, cx)
    });
    assert!(hub.dispatch(&mut arena, Draw).is_err());
    assert_eq!(arena.hear(&mut hub, Draw), "");
}

#[test]
fn a_condition_on_the_holder_alone_prevents_re_entry() {
    #[derive(Clone)]
    struct Thorns;

    #[seh::listener]
    impl Thorns {
        #[on(finish, all, only_if = |holder, hit, _| hit.hostile.victim == holder)]
        fn prick(&mut self, _: Id, _: &mut Damage, cx: &mut Cx<Damage, Arena>) -> seh::Result {
            cx.dispatch(damage(FOE, 1))?;
            Ok(())
        }
    }

    let (mut hub, mut arena) = fresh();
    let thorns = hub.attach(HERO, Thorns);
    assert_eq!(arena.strike(&mut hub, HERO), 11);

    hub.transfer(thorns, FOE);
    let error = hub.dispatch(&mut arena, blow(FOE)).unwrap_err();
    assert!(matches!(error, Error::Reentered { .. }));
    assert!(error.to_string().contains("only_if"), "{error}");
}
