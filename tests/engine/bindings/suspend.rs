//! `suspend` and `resume`: an effect is silenced for a while.

use crate::world::*;

#[test]
fn a_silenced_ability_comes_back_unchanged() {
    let (mut hub, mut arena) = fresh();
    let shield = hub.attach(HERO, Shield { points: 15 });
    hub.on(HERO).at(DamageStage::Modify, double);
    arena.strike(&mut hub, HERO);
    let before = hub.bindings(HERO);

    hub.suspend(shield);
    assert!(hub.is_suspended(shield) && hub.is_bound(shield));
    assert_eq!(arena.strike(&mut hub, HERO), 20);

    hub.resume(shield);
    assert_eq!(hub.bindings(HERO), before);
    assert_eq!(arena.strike(&mut hub, HERO), 10);
}

#[test]
fn two_silences_need_two_resumes_and_a_third_does_nothing() {
    let (mut hub, _) = fresh();
    let shield = hub.attach(HERO, Shield { points: 1 });
    let counts = [true, true, false, false, false, true].map(|silences| {
        if silences {
            hub.suspend(shield)
        } else {
            hub.resume(shield)
        }
        hub.bindings(HERO)[0].suspensions
    });
    assert_eq!(counts, [1, 2, 1, 0, 0, 1]);
}

#[test]
fn a_queued_handler_is_not_called_and_spends_no_once() {
    let (mut hub, mut arena) = fresh();
    let ward = hub.on(HERO).once().at(DamageStage::Modify, add(-10));
    // An attack that ignores abilities while it lasts.
    (hub.prepare(&mut arena, blow(HERO)))
        .start(move |_, cx| cx.suspend(ward))
        .finish(move |_, cx| cx.resume(ward))
        .dispatch()
        .unwrap();
    assert_eq!(arena.wounds()[HERO], 10);
    assert_eq!(arena.strike(&mut hub, HERO), 0);
}

#[test]
fn one_that_missed_its_turn_stays_out_and_one_that_was_queued_comes_back() {
    let (mut hub, mut arena) = fresh();
    let [missed, queued] = ['m', 'q'].map(|word| hub.attach(HERO, Herald(word)));
    hub.suspend(missed);
    hub.on_all().bind(move |_: &mut Ping, cx| {
        cx.suspend(queued);
        cx.start(move |_, cx| [missed, queued].into_iter().for_each(|it| cx.resume(it)));
    });
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "q0");
}

#[test]
fn it_blocks_no_fallback() {
    let (mut hub, mut arena) = fresh();
    let crier = hub.attach(HERO, Herald('c'));
    hub.on(HERO).fallback().attach(Herald('f'));
    hub.suspend(crier);
    hub.fire(&mut arena, HERO, Ping(FOE)).unwrap();
    assert_eq!(arena.heard(), "f0");
}

#[test]
fn its_queued_callbacks_still_run() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(|_: &mut Ping, cx| {
        cx.finish(say("callback"));
        cx.suspend(cx.binding().unwrap());
    });
    assert_eq!([(); 2].map(|()| arena.hear(&mut hub, Ping(HERO))), ["callback", ""]);
}

#[test]
fn a_stale_id_silences_nothing() {
    let (mut hub, mut arena) = fresh();
    let stale = hub.attach(HERO, Herald('a'));
    hub.suspend(stale);
    hub.disconnect(stale);
    hub.attach(HERO, Herald('b'));
    hub.suspend(stale);
    assert!(!hub.is_suspended(stale));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "b0");
}

#[test]
fn forks_and_saves_keep_their_own_count() {
    let (mut hub, mut arena) = fresh();
    let crier = hub.attach(HERO, Herald('c'));
    hub.suspend(crier);
    hub.suspend(crier);
    for mut other in [hub.clone(), reloaded(&hub)] {
        let heard = [(); 2].map(|()| {
            other.resume(crier);
            arena.hear(&mut other, Ping(HERO))
        });
        assert_eq!(heard, ["", "c0"]);
    }
    assert_eq!(hub.bindings(HERO)[0].suspensions, 2);
}
