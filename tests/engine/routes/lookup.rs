//! Handlers are found whatever the pattern of ids, the size of the hub or the depth of the event.

use std::collections::HashMap;

use fastrand::Rng;
use seh::prelude::*;

use crate::world::*;

/// Ways to number targets: some fill a table in order, and some collide in it.
const NUMBERINGS: [fn(usize) -> Id; 6] = [
    |n| n,
    |n| n + 1_000_003,
    |n| n * 72,
    |n| n.reverse_bits(),
    |n| usize::MAX - n,
    |n| if n % 2 == 0 { n } else { n << 20 },
];

#[test]
fn targets_keep_their_own_handlers_as_others_come_and_go() {
    for (seed, id) in (0..).zip(NUMBERINGS.repeat(4)) {
        let mut rng = Rng::with_seed(seed);
        let targets = [5, 30, 200, 3_000][seed as usize / NUMBERINGS.len()];
        let (mut hub, mut arena) = fresh();
        let mut bound = HashMap::new();
        for change in 1..=6_000 {
            // Targets appear in order, as a game's do.
            let target = id(rng.usize(..targets.min(change)));
            match bound.remove(&target) {
                Some(binding) => hub.disconnect(binding),
                None => _ = bound.insert(target, hub.on(target).bind(say::<Ping>(target))),
            }
            if change % targets == 0 {
                for target in (0..2 * targets).map(id) {
                    let expected = bound.get(&target).map_or(String::new(), |_| target.to_string());
                    assert_eq!(arena.hear(&mut hub, Ping(target)), expected, "{seed}");
                }
            }
        }
    }
}

#[test]
fn consecutive_targets_outlast_a_stray_one() {
    let (mut hub, mut arena) = fresh();
    let targets: Vec<_> = (0..500).chain((1..20).map(|n| n * 7_919)).chain(500..900).collect();
    for (bound, &target) in targets.iter().enumerate() {
        assert_eq!(arena.hear(&mut hub, Ping(target)), "");
        hub.on(target).bind(say::<Ping>(target));
        for &earlier in targets[..=bound].iter().rev().step_by(37) {
            assert_eq!(arena.hear(&mut hub, Ping(earlier)), earlier.to_string());
        }
    }
}

#[test]
fn bindings_from_one_line_of_a_large_hub_keep_their_own_options() {
    fn bind<E: EventIn<Arena>>(hub: &mut Hub<Arena>, n: usize) -> Binding {
        let binder = hub.on(n).priority(n as i32);
        let binder = if n % 3 == 1 { binder.once() } else { binder };
        binder.bind(say::<E>(n))
    }

    let (mut hub, _) = fresh();
    for round in 0..2 {
        for n in 0..1_000 {
            let is_ping = n % 2 == round;
            hub.remove(n);
            let binding = if is_ping { bind::<Ping> } else { bind::<Hostile> }(&mut hub, n);
            let [info] = &hub.bindings(n)[..] else { panic!("{n} has one binding") };
            assert_eq!((info.binding, info.priority, info.once), (binding, n as i32, n % 3 == 1));
            assert_eq!(info.event, Some(if is_ping { Ping::INFO } else { Hostile::INFO }));
        }
    }
}

#[test]
fn handlers_from_one_line_of_a_large_hub_keep_their_own_stage() {
    let (mut hub, mut arena) = fresh();
    let stages = [DamageStage::Apply, DamageStage::Modify, DamageStage::Aim];
    for (n, stage) in stages.into_iter().enumerate().cycle().take(900) {
        hub.on(GUARD).at(stage, say(n));
    }
    assert_eq!(
        arena.hear(&mut hub, attack()),
        ["2", "1", "0"].map(|n| [n; 300]).concat().join(" ")
    );
}

#[derive(Event)]
struct Child(#[event(parent)] Ping);
#[derive(Event)]
struct Grandchild(#[event(parent)] Child);
#[derive(Event)]
struct Loud;
#[derive(Event)]
struct Three(#[event(parent)] Child, #[event(parent)] Loud);
#[derive(Event)]
struct Four(#[event(parent)] Loud, #[event(parent)] Grandchild);
#[derive(Event)]
struct Five(#[event(parent)] Four);

#[test]
fn every_ancestor_is_heard_however_many_there_are() {
    let (mut hub, mut arena) = fresh();
    arena.observers.insert(0, (1..7).collect());
    hub.on(0).bind(say::<Ping>("ping"));
    hub.on(1).bind(say::<Child>("child"));
    hub.on(2).bind(say::<Grandchild>("grandchild"));
    hub.on(3).bind(say::<Loud>("loud"));
    hub.on(4).bind(say::<Three>("three"));
    hub.on(5).bind(say::<Four>("four"));
    hub.on(6).bind(say::<Five>("five"));

    let child = || Child(Ping(0));
    let four = || Four(Loud, Grandchild(child()));
    assert_eq!(arena.hear(&mut hub, Grandchild(child())), "ping child grandchild");
    assert_eq!(arena.hear(&mut hub, Three(child(), Loud)), "ping child loud three");
    assert_eq!(arena.hear(&mut hub, four()), "ping child grandchild loud four");
    assert_eq!(arena.hear(&mut hub, Five(four())), "ping child grandchild loud four five");
}
