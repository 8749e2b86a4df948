//! `has_handlers`.

use seh::prelude::*;

use crate::world::*;

#[test]
fn an_ancestors_handler_counts_and_a_childs_does_not() {
    let (mut hub, _) = fresh();
    let heard = |hub: &Hub<Arena>| {
        [hub.has_handlers::<Hostile>(), hub.has_handlers::<Damage>(), hub.has_handlers::<Ping>()]
    };
    assert_eq!(heard(&hub), [false; 3]);
    hub.on(FOE).at(DamageStage::Modify, double);
    assert_eq!(heard(&hub), [false, true, false]);
    hub.remove(FOE);
    assert_eq!(heard(&hub), [false; 3]);
    hub.attach(HERO, crier(""));
    assert_eq!(heard(&hub), [true, true, false]);
    hub.on(ALLY).bind_any(|_, _| ());
    assert_eq!(heard(&hub), [true; 3]);
}

#[test]
fn a_handler_sees_what_was_bound_before_and_during_the_dispatch() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(|_: &mut Turn, cx| {
        cx.world.say(cx.has_handlers::<Turn>());
        cx.world.say(cx.has_handlers::<Ping>());
        cx.attach(HERO, Herald('h'));
        cx.world.say(cx.has_handlers::<Ping>());
    });
    assert_eq!(arena.hear(&mut hub, Turn), "true false true");
    assert!(hub.with(&mut arena).has_handlers::<Ping>());
}
