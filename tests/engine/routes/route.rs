//! Who sees an event, and in what order.

use seh::prelude::*;

use crate::world::*;

#[derive(Event)]
struct Shout(#[event(targets)] Vec<Id>);

/// Makes each of the first `count` targets say its id, with a `!` if the event is its own.
fn roll_call(hub: &mut Hub<Arena>, count: Id) {
    for id in 0..count {
        hub.on(id).bind_any(move |_, cx| {
            assert_eq!(cx.target(), Some(id));
            cx.world.say(format!("{id}{}", if cx.is_direct() { "!" } else { "" }));
        });
    }
}

#[test]
fn targets_come_first_then_observers_breadth_first_each_once() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().priority(9).bind(say::<Shout>("all"));
    roll_call(&mut hub, 7);
    arena.observers.extend([(1, vec![4, 1, 0]), (0, vec![3, 4]), (4, vec![2]), (2, vec![1, 5])]);
    arena.parents.insert(1, 6);

    assert_eq!(arena.hear(&mut hub, Shout(vec![1, 0, 1])), "1! 0! 4 3 2 5 all");
    assert_eq!(arena.hear(&mut hub, Shout(vec![])), "all");
}

#[test]
fn routes_of_every_length_visit_each_target_once() {
    let (mut hub, mut arena) = fresh();
    roll_call(&mut hub, 2_000);
    for length in (1..70).chain([2_000, 20, 3]) {
        let own = length / 2 + 1;
        let everyone = || (0..length).chain(0..length).collect();
        arena.observers = [(0, everyone()), (length - 1, everyone())].into();

        let expected: Vec<_> =
            (0..length).map(|id| format!("{id}{}", if id < own { "!" } else { "" })).collect();
        let shout = Shout((0..own).chain(0..own).collect());
        assert_eq!(arena.hear(&mut hub, shout), expected.join(" "));
    }
}

#[test]
fn a_fired_event_climbs_and_ignores_targets_and_observers() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(|_: &mut Hostile, cx| {
        cx.world.say(format!("{:?} {:?} {}", cx.source(), cx.target(), cx.is_direct()));
    });
    roll_call(&mut hub, 7);
    arena.parents.extend([(4, 6), (6, 5)]);
    arena.observers.insert(4, vec![3]);

    hub.fire(&mut arena, 4, attack()).unwrap();
    assert_eq!(arena.heard(), "4! 6 5 Some(4) None false");
    assert_eq!(arena.hp[GUARD], 30, "its stages run all the same");
    assert_eq!(arena.hear(&mut hub, attack()), "0! 1! None None false");
}

#[test]
fn changing_the_graph_mid_event_leaves_its_route_alone() {
    for source in [None, Some(0)] {
        let (mut hub, mut arena) = fresh();
        roll_call(&mut hub, 5);
        arena.observers.extend([(0, vec![1]), (1, vec![2])]);
        arena.parents.extend([(0, 1), (1, 2)]);
        let send = move |scope: &mut Scope<Arena>| match source {
            Some(source) => scope.fire(source, Ping(0)),
            None => scope.dispatch(Ping(0)),
        };
        hub.on(0).once().bind(move |_: &mut Ping, cx| {
            cx.world.observers = [(0, vec![3]), (1, vec![4])].into();
            cx.world.parents = [(0, 3), (1, 4)].into();
            cx.world.say("(");
            send(&mut cx.scope()).unwrap();
            cx.world.say(")");
        });

        send(&mut hub.with(&mut arena)).unwrap();
        assert_eq!(arena.heard(), "0! ( 0! 3 ) 1 2");
    }
}

#[test]
fn changing_a_target_field_mid_event_leaves_its_route_alone() {
    let (mut hub, mut arena) = fresh();
    roll_call(&mut hub, 4);
    hub.on(HERO).bind(|act: &mut Hostile, _| act.victim = FOE);

    assert_eq!(arena.hear(&mut hub, attack()), "0! 1!");
    assert_eq!(arena.hp[..4], [40, 40, 40, 30]);
}

#[test]
fn a_direct_veto_protects_its_holder_but_not_a_target_that_it_observes() {
    let (mut hub, mut arena) = fresh();
    arena.observers.insert(GUARD, vec![FOE]);
    arena.parents.insert(GUARD, FOE);
    hub.on(FOE).direct().bind(|_: &mut Hostile, cx| cx.abort());
    let kick = || Damage { hostile: Hostile { aggressor: Some(GUARD), victim: FOE }, amount: 5 };

    assert!(hub.dispatch(&mut arena, kick()).unwrap().is_aborted());
    assert!(hub.fire(&mut arena, FOE, kick()).unwrap().is_aborted());
    assert!(!hub.dispatch(&mut arena, attack()).unwrap().is_aborted());
    assert!(!hub.fire(&mut arena, GUARD, attack()).unwrap().is_aborted());
    assert_eq!((arena.hp[FOE], arena.hp[GUARD]), (40, 20));
}

#[test]
fn a_chain_of_a_million_works_on_a_small_stack() {
    const LAST: u32 = 1_000_000;

    struct Line(Vec<u32>);

    impl World for Line {
        type Target = u32;

        fn observers(&self, of: u32) -> impl IntoIterator<Item = u32> {
            self.parent(of)
        }

        fn parent(&self, of: u32) -> Option<u32> {
            (of < LAST).then_some(of + 1)
        }
    }

    #[derive(Event)]
    struct Whisper(#[event(target)] u32);

    let whisper = || {
        let (mut hub, mut line) = (Hub::<Line>::new(), Line(Vec::new()));
        for id in [LAST, 7] {
            hub.on(id).bind(move |_: &mut Whisper, cx| cx.world.0.push(id));
        }
        hub.dispatch(&mut line, Whisper(0)).unwrap();
        hub.fire(&mut line, 0, Whisper(0)).unwrap();
        line.0
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(whisper).unwrap();
    assert_eq!(thread.join().unwrap(), [7, LAST, 7, LAST]);
}
