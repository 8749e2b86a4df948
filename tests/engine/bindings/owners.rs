//! An effect with several owners.

use crate::world::*;

#[test]
fn a_bond_ends_with_either_owner() {
    let (mut hub, _) = fresh();
    let bond = hub.on(ROOM).owned_by(HERO).owned_by(FOE).attach(Herald('c'));
    for (gone, stays) in [(HERO, false), (FOE, false), (ROOM, false), (ALLY, true)] {
        for mut hub in [hub.clone(), reloaded(&hub)] {
            hub.remove(gone);
            assert_eq!(hub.is_bound(bond), stays);
        }
    }
}

#[test]
fn the_last_owner_holds_an_on_all_listener() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().owned_by(HERO).owned_by(FOE).attach(Herald('c'));
    let info = hub.bindings(None).remove(0);
    assert_eq!((info.owner, info.owners), (Some(FOE), vec![HERO, FOE]));
    assert_eq!(arena.hear(&mut hub, Ping(ROOM)), "c3");
}

#[test]
fn removing_any_owner_drops_the_callbacks() {
    for gone in [HERO, FOE] {
        let (mut hub, mut arena) = fresh();
        hub.on_all().owned_by(HERO).owned_by(FOE).bind(|_: &mut Ping, cx| cx.finish(say("late")));
        hub.on_all().start(move |_: &mut Ping, cx| cx.remove(gone));
        assert_eq!(arena.hear(&mut hub, Ping(ROOM)), "");
    }
}
