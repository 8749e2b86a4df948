//! Nothing of a dispatch outlives it.

use seh::prelude::*;

use crate::world::*;

#[derive(Clone)]
struct Armour(i32);

#[seh::listener]
impl Armour {
    #[on(DamageStage::Modify)]
    fn absorb(&mut self, _: Id, hit: &mut Damage, _: &mut Cx<Damage, Arena>) {
        hit.amount -= self.0;
    }
}

#[test]
fn a_removal_in_a_nested_event_does_not_reach_a_later_dispatch() {
    for is_traced in [false, true] {
        let (mut hub, mut arena) = fresh();
        if is_traced {
            hub.start_trace();
        }
        hub.on(HERO).once().bind(|_: &mut Ping, cx| Ok(cx.dispatch(Ping(FOE)).map(drop)?));
        hub.on(FOE).bind(|_: &mut Ping, cx| {
            cx.finish(say("waited"));
            cx.remove(GUARD);
        });
        assert_eq!(arena.hear(&mut hub, Ping(HERO)), "waited");

        hub.attach(GUARD, Armour(10));
        hub.on(GUARD).bind(|_: &mut Damage, cx| cx.finish(say("callback")));
        assert_eq!(arena.hear(&mut hub, attack()), "callback");
        assert_eq!(arena.hp[GUARD], 40);
    }
}

#[test]
fn nor_does_it_reach_a_deferred_event() {
    let (mut hub, mut arena) = fresh();
    hub.on(FOE).bind(|_: &mut Ping, cx| {
        cx.finish(|_, _| ());
        cx.remove(GUARD);
        cx.on(GUARD).bind(|_: &mut Ping, cx| cx.finish(say("back")));
        cx.defer(Ping(GUARD));
    });
    assert_eq!(arena.hear(&mut hub, Ping(FOE)), "back");
}

#[test]
fn refused_turns_are_not_carried_over_to_the_next_dispatch() {
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().work = 0;
    for _ in 0..31 {
        hub.on(GUARD).when(tag("absent")).bind(say::<Ping>("heard"));
    }
    for _ in 0..3 {
        assert_eq!(arena.hear(&mut hub, Ping(GUARD)), "");
    }
}
