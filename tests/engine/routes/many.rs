//! Targets with many handlers, which the hub orders and calls in other ways than a few.

use std::cmp::Reverse;
use std::sync::Arc;

use fastrand::Rng;
use seh::prelude::*;

use crate::world::*;

/// Asks the handler with this number to act.
#[derive(Event)]
struct Roll {
    #[event(parent)]
    ping: Ping,
    actor: usize,
    act: fn(&mut Cx<Roll, Arena>),
}

/// Forty handlers that say their number, and have all been called before.
fn crowded() -> (Hub<Arena>, Arena) {
    let (mut hub, mut arena) = fresh();
    for number in 0..40 {
        hub.on(GUARD).bind(move |roll: &mut Roll, cx| {
            cx.world.say(number);
            if number == roll.actor {
                (roll.act)(cx);
            }
        });
    }
    assert_eq!(arena.hear(&mut hub, roll(|_| ())), words(0..40));
    (hub, arena)
}

fn roll(act: fn(&mut Cx<Roll, Arena>)) -> Roll {
    Roll { ping: Ping(GUARD), actor: 20, act }
}

fn words(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn one_of_many_can_stop_the_rest() {
    let (mut hub, mut arena) = crowded();
    assert_eq!(arena.hear(&mut hub, roll(|cx| cx.stop())), words(0..=20));
}

#[test]
fn one_of_many_can_disconnect_and_bind_others() {
    let (mut hub, mut arena) = crowded();
    let mut fork = hub.clone();
    let swap = roll(|cx| {
        cx.disconnect(cx.bindings(GUARD)[21].binding);
        cx.on(GUARD).bind(say::<Roll>(40));
    });
    assert_eq!(arena.hear(&mut hub, swap), words((0..=20).chain(22..40)));
    for _ in 0..2 {
        assert_eq!(arena.hear(&mut hub, roll(|_| ())), words((0..=20).chain(22..=40)));
    }
    assert_eq!(arena.hear(&mut fork, roll(|_| ())), words(0..40));
}

#[test]
fn one_of_many_knows_its_binding_and_passes_it_to_its_callbacks() {
    let (mut hub, mut arena) = crowded();
    let check = roll(|cx| {
        cx.finish(|_, cx| {
            assert_eq!(cx.binding(), Some(cx.bindings(GUARD)[20].binding));
            assert_eq!((cx.target(), cx.is_direct()), (Some(GUARD), true));
            cx.world.say(99);
        });
    });
    assert_eq!(arena.hear(&mut hub, check), words((0..40).chain([99])));
}

#[test]
fn many_handlers_keep_their_order_and_are_dropped_on_time_as_they_come_and_go() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (spread, token) = ([0, 0, 1, 50][seed as usize % 4], Arc::new(()));
        let (mut hub, mut arena) = fresh();
        let mut expected = Vec::new();
        for number in 0..200 {
            let priority = rng.i32(0..=spread) * i32::from(rng.u8(..4) == 0);
            let (once, held) = (rng.u8(..30) == 0, token.clone());
            let binder = hub.on(GUARD).priority(priority);
            let binder = if once { binder.once() } else { binder };
            let binding = binder.bind(move |_: &mut Ping, cx| {
                std::hint::black_box(&held);
                cx.world.say(number);
            });
            expected.push((Reverse(priority), number, binding, once));
            expected.sort();

            // A child's event, so that each handler is given its parent.
            while rng.u8(..3) == 0 {
                assert_eq!(
                    arena.hear(&mut hub, roll(|_| ())),
                    words(expected.iter().map(|it| it.1)),
                    "{seed}"
                );
                expected.retain(|&(.., once)| !once);
            }
            if rng.u8(..3) == 0 && !expected.is_empty() {
                let index = if rng.bool() { 0 } else { rng.usize(..expected.len()) };
                hub.disconnect(expected.remove(index).2);
            }
            assert_eq!(Arc::strong_count(&token), 1 + expected.len(), "{seed}");
        }
    }
}

#[test]
fn many_targets_each_keep_their_own_handlers_as_others_leave() {
    let (mut hub, mut arena) = fresh();
    for target in 0..2_000 {
        hub.on(target).bind(say::<Ping>(target));
    }
    (0..2_000).step_by(3).for_each(|target| hub.remove(target));
    for target in 0..2_000 {
        let expected = words((target % 3 != 0).then_some(target));
        assert_eq!(arena.hear(&mut hub, Ping(target)), expected);
    }
}
