//! `transfer`: an effect moves to another target.

use seh::prelude::*;

use crate::world::*;

#[test]
fn a_half_spent_shield_is_passed_on_with_its_id_and_charge() {
    let (mut hub, mut arena) = fresh();
    let shield = hub.attach(HERO, Shield { points: 15 });
    arena.strike(&mut hub, HERO);
    assert!(hub.transfer(shield, ALLY));
    assert!(hub.listeners(ALLY).eq([(shield, &Shield { points: 5 })]));

    for mut hub in [reloaded(&hub), hub.clone(), hub] {
        assert_eq!([HERO, ALLY].map(|to| arena.strike(&mut hub, to)), [10, 5]);
    }
}

#[test]
fn a_moved_effect_keeps_its_age_among_the_new_targets() {
    let (mut hub, mut arena) = fresh();
    hub.attach(ALLY, Herald('a'));
    let moved = hub.on(HERO).at(PingStage::Resolve, say("moved"));
    hub.attach(ALLY, Herald('b'));
    hub.transfer(moved, ALLY);
    assert_eq!(arena.hear(&mut hub, Ping(ALLY)), "a2 moved b2");
}

#[test]
fn a_moved_effect_keeps_its_options_and_suspensions() {
    let (mut hub, _) = fresh();
    let binder = hub.on(HERO).priority(3).once().when(tag("fire")).key("skin").owned_by(FOE);
    let moved = binder.setup("hide").attach(Shield { points: 1 });
    hub.suspend(moved);
    let mut expected = hub.bindings(HERO);
    expected[0].target = Some(ALLY);
    hub.transfer(moved, ALLY);
    assert_eq!(hub.bindings(ALLY), expected);
    assert_eq!((hub.keyed(HERO, "skin"), hub.keyed(ALLY, "skin")), (None, Some(moved)));
}

#[test]
fn it_ends_with_its_new_target_and_not_its_old() {
    let (mut hub, _) = fresh();
    let moved = hub.attach(HERO, Shield { points: 1 });
    hub.transfer(moved, ALLY);
    hub.remove(HERO);
    assert!(hub.is_bound(moved));
    hub.remove(ALLY);
    assert!(!hub.is_bound(moved));
    assert!(!hub.transfer(moved, HERO));
}

#[test]
fn a_key_replaces_its_rival_so_a_swap_parks_one_first() {
    let (mut hub, mut arena) = fresh();
    let [ours, theirs] =
        [(HERO, 'a'), (FOE, 'b')].map(|(on, it)| hub.on(on).key("item").attach(Herald(it)));
    let mut careless = hub.clone();
    careless.transfer(ours, FOE);
    assert!(!careless.is_bound(theirs));

    for (binding, to) in [(theirs, ROOM), (ours, FOE), (theirs, HERO), (theirs, HERO)] {
        assert!(hub.transfer(binding, to));
    }
    assert_eq!([HERO, FOE].map(|to| arena.hear(&mut hub, Ping(to))), ["b0", "a3"]);
}

#[test]
fn an_on_all_effect_changes_its_last_owner() {
    let (mut hub, mut arena) = fresh();
    let aura = hub.on_all().key("aura").owned_by(ROOM).owned_by(HERO).attach(Herald('c'));
    hub.transfer(aura, FOE);
    hub.remove(HERO);
    assert_eq!(arena.hear(&mut hub, Ping(ALLY)), "c3");
    assert_eq!(hub.bindings(None)[0].owners, [ROOM, FOE]);
    assert_eq!(hub.keyed(None, "aura"), Some(aura));
}

#[test]
fn passing_through_an_earlier_owners_hands_does_not_lose_that_owner() {
    let (mut hub, _) = fresh();
    let curse = hub.on_all().owned_by(FOE).owned_by(HERO).attach(Herald('c'));
    hub.transfer(curse, FOE);
    hub.transfer(curse, ALLY);
    assert_eq!(hub.bindings(None)[0].owners, [FOE, ALLY]);
    hub.remove(FOE);
    assert!(!hub.is_bound(curse));
}

#[test]
fn it_takes_no_further_part_in_events_in_flight_but_hears_new_ones() {
    let (mut hub, mut arena) = fresh();
    arena.observers.insert(HERO, vec![ROOM]);
    let queued = hub.attach(HERO, Herald('q'));
    let elsewhere = hub.attach(FOE, Herald('e'));
    hub.on(HERO).once().bind(move |_: &mut Ping, cx| {
        cx.transfer(queued, ROOM);
        cx.transfer(elsewhere, ROOM);
        cx.dispatch(Ping(ROOM))?;
        cx.world.say("then");
        Ok(())
    });
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "q9 e9 then");
}

#[test]
fn a_running_listener_moves_itself_and_its_callbacks_still_run() {
    #[derive(Clone, Debug, PartialEq)]
    struct HotCoal(u32);

    #[seh::listener]
    impl HotCoal {
        #[on]
        fn pass_on(&mut self, holder: Id, _: &mut Ping, cx: &mut Cx<Ping, Arena>) {
            assert!(cx.transfer(cx.binding().unwrap(), holder + 1));
            self.0 += 1;
            cx.finish(|_, cx| cx.world.say(cx.holder().unwrap()));
        }
    }

    let (mut hub, mut arena) = fresh();
    arena.observers.insert(HERO, vec![GUARD, ALLY]);
    let coal = hub.attach(HERO, HotCoal(0));
    assert_eq!([(); 2].map(|()| arena.hear(&mut hub, Ping(HERO))), ["1", "2"]);
    assert!(hub.listeners(ALLY).eq([(coal, &HotCoal(2))]));
}

#[test]
fn moving_into_a_slot_that_was_just_cleared_drops_no_callback() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(|_: &mut Ping, cx| {
        cx.finish(say("arrived"));
        cx.remove(ALLY);
        cx.transfer(cx.binding().unwrap(), ALLY);
    });
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "arrived");
}

#[test]
fn the_holder_is_the_target_or_else_the_last_owner() {
    fn tell(_: &mut Ping, cx: &mut Cx<Ping, Arena>) {
        cx.world.say(format!("{:?}", cx.holder()));
    }

    let (mut hub, mut arena) = fresh();
    hub.on(HERO).owned_by(FOE).once().bind(tell);
    hub.on_all().owned_by(FOE).owned_by(ALLY).bind(tell);
    hub.on_all().bind(tell);
    hub.prepare(&mut arena, Ping(HERO)).finish(tell).dispatch().unwrap();
    assert_eq!(arena.heard(), "Some(0) Some(2) None None");
}

#[test]
fn a_removal_drops_a_callback_only_if_its_binding_was_there_at_the_time() {
    for (removes_first, expected) in [(true, "callback"), (false, "")] {
        let (mut hub, mut arena) = fresh();
        hub.on(HERO).bind(move |_: &mut Ping, cx| {
            cx.finish(say("callback"));
            if removes_first {
                cx.remove(ALLY);
            }
            cx.transfer(cx.binding().unwrap(), ALLY);
            cx.detach();
            if !removes_first {
                cx.remove(ALLY);
            }
        });
        assert_eq!(arena.hear(&mut hub, Ping(HERO)), expected);
    }
}
