//! What counts as a unit of work.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use seh::Error;
use seh::prelude::*;

use crate::world::*;

/// The lowest limit under which `send` succeeds. Every lower one must fail for want of work.
fn cost<E>(
    hub: &Hub<Arena>,
    arena: &mut Arena,
    send: impl Fn(&mut Scope<Arena>) -> Result<Outcome<E>, Error>,
) -> u64 {
    let mut suffices = |work: &u64| {
        let mut hub = hub.clone();
        hub.limits_mut().work = *work;
        match send(&mut hub.with(arena)) {
            Ok(_) => true,
            Err(Error::Work { .. }) => false,
            Err(other) => panic!("{other}"),
        }
    };
    (0..100).find(&mut suffices).expect("a small event")
}

fn ping(scope: &mut Scope<Arena>) -> Result<Outcome<Ping>, Error> {
    scope.dispatch(Ping(GUARD))
}

#[test]
fn each_id_that_the_world_yields_costs_one_repeats_included() {
    let (hub, mut arena) = fresh();
    assert_eq!(cost(&hub, &mut arena, ping), 0);

    arena.observers.extend([(GUARD, vec![FOE, FOE, GUARD]), (FOE, vec![GUARD])]);
    arena.parents.extend([(GUARD, FOE), (FOE, ALLY)]);
    assert_eq!(cost(&hub, &mut arena, ping), 4);
    assert_eq!(cost(&hub, &mut arena, |scope| scope.fire(GUARD, Ping(GUARD))), 2);
}

#[test]
fn each_call_costs_one_and_so_does_each_callback_or_event_queued() {
    type Bind = fn(seh::Binder<Arena>) -> Binding;
    let cases: [(Bind, u64); 8] = [
        (|on| on.bind(say::<Ping>("")), 1),
        (|on| on.when(tag("absent")).bind(say::<Ping>("")), 0),
        (|on| on.only_if(|_: &Ping, _| false).bind(say("")), 0),
        (|on| on.finish(say::<Ping>("")), 2),
        (|on| on.bind(|_: &mut Ping, cx| cx.finish(say(""))), 3),
        (|on| on.bind(|_: &mut Ping, cx| cx.on_abort(say(""))), 2),
        (|on| on.bind(|_: &mut Ping, cx| cx.defer(Ping(FOE))), 2),
        (|on| on.bind(|_: &mut Ping, cx| drop(cx.dispatch(attack()))), 2),
    ];
    for (nth, (bind, expected)) in cases.into_iter().enumerate() {
        let (mut hub, mut arena) = fresh();
        bind(hub.on(GUARD));
        assert_eq!(cost(&hub, &mut arena, ping), expected, "case {nth}");
    }
}

#[test]
fn own_rules_and_prepared_callbacks_count_too() {
    let (hub, mut arena) = fresh();
    assert_eq!(
        cost(&hub, &mut arena, |scope| scope.prepare(attack()).start(say("")).dispatch()),
        3
    );
}

#[test]
fn an_event_refused_for_its_depth_costs_one() {
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().nesting = 1;
    hub.on(GUARD).bind(|_: &mut Ping, cx| drop(cx.dispatch(Ping(FOE))));
    assert_eq!(cost(&hub, &mut arena, ping), 2);
}

#[test]
fn each_outermost_dispatch_gets_the_whole_limit() {
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().work = 1;
    hub.on(GUARD).bind(say::<Ping>("ping"));
    let mut scope = hub.with(&mut arena);
    for _ in 0..3 {
        ping(&mut scope).unwrap();
    }
    assert_eq!(arena.heard(), "ping ping ping");
}

#[test]
fn a_once_handler_is_not_spent_by_a_call_that_there_is_no_work_left_for() {
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().work = 0;
    let once = hub.on(GUARD).once().bind(say::<Ping>("ping"));
    assert!(matches!(hub.dispatch(&mut arena, Ping(GUARD)), Err(Error::Work { .. })));
    assert!(hub.is_bound(once));
}

#[test]
fn every_32_refused_turns_cost_one_whatever_refused_them() {
    type Refuse = fn(&mut Hub<Arena>) -> Binding;
    let refusals: [Refuse; 5] = [
        |hub| hub.on(GUARD).when(tag("absent")).bind(say::<Ping>("")),
        |hub| hub.on(GUARD).only_if(|_: &Ping, _| false).bind(say("")),
        |hub| hub.on(GUARD).from(FOE).bind(say::<Ping>("")),
        |hub| hub.on_all().direct().bind(say::<Ping>("")),
        |hub| {
            let binding = hub.on(GUARD).bind(say::<Ping>(""));
            hub.suspend(binding);
            binding
        },
    ];
    for (nth, refuse) in refusals.into_iter().enumerate() {
        let (mut hub, mut arena) = fresh();
        for count in 1..=65 {
            refuse(&mut hub);
            assert_eq!(cost(&hub, &mut arena, ping), count / 32, "case {nth}, {count} bindings");
        }
    }
}

#[test]
fn an_endless_defer_beside_bindings_that_say_no_asks_them_a_bounded_number_of_times() {
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().work = 4_000;
    hub.on(GUARD).bind(|_: &mut Ping, cx| cx.defer(Ping(GUARD)));
    let asked = Arc::new(AtomicU64::new(0));
    for _ in 0..500 {
        let asked = asked.clone();
        let never = move |_: &Ping, _: &Arena| asked.fetch_add(1, Relaxed) == u64::MAX;
        hub.on(GUARD).only_if(never).bind(say(""));
    }
    assert!(matches!(hub.dispatch(&mut arena, Ping(GUARD)), Err(Error::Work { .. })));
    assert!((100_000..=32 * 4_000).contains(&asked.load(Relaxed)), "{asked:?}");
}
