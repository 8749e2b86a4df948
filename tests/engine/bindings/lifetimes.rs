//! Disconnecting, removing, keys, owners and listing.

use seh::prelude::*;

use crate::world::*;

#[test]
fn a_stale_binding_never_disconnects_another() {
    let (mut hub, mut arena) = fresh();
    let stale = hub.on(GUARD).bind(say::<Ping>("old"));
    hub.disconnect(stale);
    let live = hub.on(GUARD).bind(say::<Ping>("new"));
    hub.disconnect(stale);
    hub.disconnect(None);

    assert_eq!((hub.is_bound(stale), hub.is_bound(live)), (false, true));
    assert_eq!(arena.hear(&mut hub, Ping(GUARD)), "new");
}

#[test]
fn disconnecting_silences_a_queued_handler_but_not_a_queued_callback() {
    let (mut hub, mut arena) = fresh();
    let doomed = [
        hub.on(HERO).start(say::<Damage>("start")),
        hub.on(HERO).at(DamageStage::Modify, say("stage")),
        hub.on(HERO).finish(say::<Damage>("finish")),
        hub.on(HERO).bind(|_: &mut Damage, cx| cx.finish(say("callback"))),
    ];
    hub.on(GUARD).bind(move |_: &mut Damage, cx| {
        for binding in doomed {
            cx.disconnect(binding);
            cx.on(HERO).finish(say::<Damage>("successor"));
        }
    });
    assert_eq!(arena.hear(&mut hub, attack()), "callback");
}

#[test]
fn nothing_of_a_removed_target_runs() {
    // The ally is later on the route, the hero has had his turn, and the guard is being visited.
    for (gone, expected) in [(ALLY, "0 1 0 0 1 1"), (HERO, "0 1 2 1 1 2 2"), (GUARD, "0 2 0 0 2 2")]
    {
        for nested in [false, true] {
            let (mut hub, mut arena) = fresh();
            arena.observers.insert(GUARD, vec![ALLY]);
            for id in [HERO, GUARD, ALLY] {
                hub.on(id).priority(1).finish(say::<Damage>(id));
                hub.on(id).priority(1).once().bind(move |_: &mut Damage, cx| cx.finish(say(id)));
                hub.on(id).priority(-1).bind(say::<Damage>(id));
            }
            hub.on(FOE).bind(move |_: &mut Ping, cx| cx.remove(gone));
            hub.on(GUARD).bind(move |_: &mut Damage, cx| match nested {
                true => drop(cx.dispatch(Ping(FOE)).unwrap()),
                false => cx.remove(gone),
            });

            assert_eq!(arena.hear(&mut hub, attack()), expected);
            assert!(hub.bindings(gone).is_empty());
        }
    }
}

#[test]
fn a_handler_that_removes_its_own_target_can_still_queue_a_last_word() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).bind(|_: &mut Ping, cx| {
        cx.finish(say("dropped"));
        cx.remove(GUARD);
        cx.finish(say("farewell"));
    });
    assert_eq!(arena.hear(&mut hub, Ping(GUARD)), "farewell");
}

#[test]
fn one_remove_ends_all_that_a_buff_owns_and_a_second_is_harmless() {
    const BUFF: Id = 9;
    let (mut hub, mut arena) = fresh();
    arena.observers.insert(GUARD, vec![ALLY]);
    for id in [HERO, GUARD, ALLY] {
        hub.on(id).owned_by(BUFF).bind(say::<Damage>("buff"));
    }
    hub.on_all().owned_by(BUFF).bind(say::<Damage>("aura"));
    hub.on(GUARD).owned_by(FOE).bind(say::<Damage>("other"));
    assert_eq!(arena.hear(&mut hub, attack()), "buff buff other buff aura");
    assert_eq!(arena.hear(&mut hub, Ping(BUFF)), "");

    for _ in 0..2 {
        hub.remove(BUFF);
        assert_eq!(arena.hear(&mut hub, attack()), "other");
    }
    hub.remove(GUARD);
    assert_eq!(arena.hear(&mut hub, attack()), "");
}

#[test]
fn removing_an_owner_drops_what_its_callbacks_queued() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).owned_by(FOE).once().bind(|_: &mut Damage, cx| {
        cx.start(|_, cx| {
            cx.world.say("start");
            cx.finish(say("finish"));
        });
    });
    hub.on(GUARD).at(DamageStage::Modify, |_, cx| cx.remove(FOE));
    assert_eq!(arena.hear(&mut hub, attack()), "start");
}

#[test]
fn binding_a_key_again_leaves_only_the_newest() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).key("hint").bind(say::<Damage>("fred"));
    hub.on_all().key("hint").bind(say::<Damage>("all"));
    hub.on(GUARD).key("other").bind(say::<Damage>("other"));
    hub.on(GUARD).key("hint").finish(say::<Hostile>("first"));
    hub.on(FOE).bind(|_: &mut Ping, cx| {
        cx.world.hp[FOE] += 1;
        let prompt = cx.world.hp[FOE];
        let newest = cx.on(GUARD).key(String::from("hint")).bind(say::<Damage>(prompt));
        assert_eq!(cx.keyed(GUARD, "hint"), Some(newest));
    });
    for _ in 0..3 {
        hub.dispatch(&mut arena, Ping(FOE)).unwrap();
    }

    assert_eq!(hub.bindings(GUARD).len(), 2);
    assert_eq!(arena.hear(&mut hub, attack()), "fred other 43 all");
}

#[test]
fn a_key_is_forgotten_however_its_binding_ends() {
    let ends: [fn(&mut Hub<Arena>); 4] = [
        |hub| hub.disconnect(hub.keyed(GUARD, "ward")),
        |hub| hub.remove(GUARD),
        |hub| hub.remove(FOE),
        |hub| drop(hub.dispatch(&mut Arena::default(), Ping(GUARD))),
    ];
    for end in ends {
        let mut hub = Hub::new();
        let ward = hub.on(GUARD).key("ward").owned_by(FOE).once().bind(say::<Ping>("ward"));
        assert_eq!([GUARD, FOE].map(|id| hub.keyed(id, "ward")), [Some(ward), None]);
        end(&mut hub);
        assert_eq!((hub.keyed(GUARD, "ward"), hub.is_bound(ward)), (None, false));
    }
}

#[test]
fn a_targets_bindings_are_listed_oldest_first_with_their_terms() {
    let mut hub = Hub::new();
    let (plain, line) = (hub.on(GUARD).priority(-1).bind(say::<Hostile>("")), line!());
    let ward = hub.on(GUARD).key("ward").owned_by(FOE).priority(3).once().bind_any(say(""));
    let everywhere = hub.on_all().owned_by(GUARD).bind(say::<Ping>(""));

    let [first, second] = <[_; 2]>::try_from(hub.bindings(GUARD)).unwrap();
    assert_eq!((first.binding, first.event, first.priority), (plain, Some(Hostile::INFO), -1));
    assert_eq!((first.key, first.owner, first.once), (None, None, false));
    assert_eq!((first.site.file(), first.site.line()), (file!(), line));
    assert_eq!((second.binding, second.event, second.priority), (ward, None, 3));
    assert_eq!((second.key.as_deref(), second.owner, second.once), (Some("ward"), Some(FOE), true));

    assert_eq!(hub.bindings(None).iter().map(|it| it.binding).collect::<Vec<_>>(), [everywhere]);
    assert!(hub.bindings(FOE).is_empty(), "an owner does not list what is bound elsewhere");
}
