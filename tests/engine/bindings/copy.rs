//! `copy`: the same effect on another target.

use seh::prelude::*;

use crate::world::*;

#[test]
fn a_minion_becomes_a_copy_of_one_whose_effects_it_cannot_name() {
    let (mut hub, mut arena) = fresh();
    hub.on(FOE).at(DamageStage::Modify, add(-3));
    hub.attach(FOE, Shield { points: 20 });
    hub.on(FOE).priority(1).at(DamageStage::Modify, double);
    hub.on(FOE).at(DamageStage::Modify, double);
    assert_eq!(arena.strike(&mut hub, FOE), 0);

    for effect in hub.bindings(FOE) {
        hub.copy(effect.binding, ALLY).unwrap();
    }
    assert_eq!([ALLY, ALLY, FOE, FOE].map(|to| arena.strike(&mut hub, to)), [28, 34, 28, 34]);
}

#[test]
fn a_copy_has_every_option_but_its_set_up_name() {
    let (mut hub, _) = fresh();
    let binder = hub.on(FOE).priority(3).once().direct().fallback().from(ROOM).when(tag("fire"));
    let original = binder
        .key("skin")
        .owned_by(HERO)
        .owned_by(GUARD)
        .setup("hide")
        .attach(Shield { points: 1 });
    let copy = hub.copy(original, ALLY).unwrap();
    assert!(copy > original);

    let [mut expected, found] = [FOE, ALLY].map(|on| hub.bindings(on).remove(0));
    (expected.binding, expected.target, expected.setup) = (copy, Some(ALLY), None);
    expected.site = found.site;
    assert_eq!(found, expected);
    assert_eq!(hub.named("hide"), Some(original));
}

#[test]
fn a_copy_keeps_its_condition_and_spends_its_own_once() {
    let (mut hub, mut arena) = fresh();
    let is_heavy = |hit: &Damage, _: &Arena| hit.amount >= 10;
    let original = hub.on(FOE).once().only_if(is_heavy).at(DamageStage::Modify, add(-10));
    hub.copy(original, ALLY).unwrap();
    hub.dispatch(&mut arena, damage(ALLY, 1)).unwrap();
    assert_eq!([ALLY, ALLY, FOE].map(|to| arena.strike(&mut hub, to)), [0, 10, 0]);
}

#[test]
fn a_copy_of_a_silenced_effect_is_not_silenced() {
    let (mut hub, mut arena) = fresh();
    let original = hub.attach(FOE, Shield { points: 4 });
    hub.suspend(original);
    hub.copy(original, ALLY).unwrap();
    assert_eq!([ALLY, FOE].map(|to| arena.strike(&mut hub, to)), [6, 10]);
}

#[test]
fn a_copy_replaces_the_rival_for_its_key() {
    let (mut hub, _) = fresh();
    let [original, rival] =
        [FOE, ALLY].map(|on| hub.on(on).key("skin").attach(Shield { points: 1 }));
    let copy = hub.copy(original, ALLY);
    assert_eq!((hub.keyed(FOE, "skin"), hub.keyed(ALLY, "skin")), (Some(original), copy));
    assert!(!hub.is_bound(rival));

    let twin = hub.copy(original, FOE).unwrap();
    assert_eq!((hub.is_bound(original), hub.listener(twin)), (false, Some(&Shield { points: 1 })));
}

#[test]
fn a_copy_of_an_on_all_effect_has_a_new_last_owner_and_no_key() {
    let (mut hub, mut arena) = fresh();
    let original = hub.on_all().key("aura").owned_by(ROOM).owned_by(FOE).attach(Herald('c'));
    hub.copy(original, ALLY).unwrap();
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "c3 c2");
    let copy = hub.bindings(None).remove(1);
    assert_eq!((copy.key, copy.owners), (None, vec![ROOM, ALLY]));
}

#[test]
fn a_stale_id_is_not_copied() {
    let (mut hub, _) = fresh();
    let stale = hub.attach(FOE, Shield { points: 1 });
    hub.disconnect(stale);
    hub.attach(FOE, Shield { points: 2 });
    assert_eq!(hub.copy(stale, ALLY), None);
    assert!(hub.bindings(ALLY).is_empty());
}

#[test]
fn a_running_listener_is_copied_only_from_a_shared_method() {
    #[derive(Clone)]
    struct Spore;

    #[seh::listener]
    impl Spore {
        #[on]
        fn drift(&self, _: Id, _: &mut Ping, cx: &mut Cx<Ping, Arena>) {
            spread(cx.binding(), &mut cx.scope());
        }

        #[on]
        fn burst(&mut self, _: Id, _: &mut Damage, cx: &mut Cx<Damage, Arena>) {
            spread(cx.binding(), &mut cx.scope());
        }
    }

    let (mut hub, mut arena) = fresh();
    hub.attach(FOE, Spore);
    assert_eq!(arena.hear(&mut hub, blow(FOE)), "false");
    assert_eq!(arena.hear(&mut hub, Ping(FOE)), "true");
    assert_eq!(hub.listeners::<Spore>(ALLY).count(), 1);

    fn spread(binding: Option<Binding>, scope: &mut Scope<Arena>) {
        let copy = scope.copy(binding.unwrap(), ALLY);
        scope.world.say(copy.is_some());
    }
}

#[test]
fn a_copy_made_in_mid_event_takes_part_if_its_target_is_still_to_come() {
    let (mut hub, mut arena) = fresh();
    arena.observers.insert(HERO, vec![ROOM]);
    let original = hub.attach(FOE, Herald('c'));
    hub.on(HERO).once().bind(move |_: &mut Ping, cx| {
        cx.copy(original, HERO).unwrap();
        cx.copy(original, ROOM).unwrap();
    });
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "c9");
    assert_eq!(arena.hear(&mut reloaded(&hub), Ping(HERO)), "c0 c9");
}
