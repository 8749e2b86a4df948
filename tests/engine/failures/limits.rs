//! Every endless loop ends in an error that says where it is.

use std::thread;

use seh::prelude::*;
use seh::{Error, Limits};

use crate::world::*;

#[derive(Event)]
struct Pong;

/// Asserts that the message has a line for each event, naming that line of this file.
#[track_caller]
fn assert_names(error: &Error, places: &[(&str, u32)]) {
    let text = error.to_string();
    for (event, line) in places {
        let site = format!("{}:{line}", file!());
        let names = |it: &str| it.contains(event) && it.split(' ').any(|word| word == site);
        assert!(text.lines().any(names), "no {event} at {site} in:\n{text}");
    }
    assert!(text.lines().count() <= places.len() + 2, "a repeat is shown once:\n{text}");
}

fn short_of_work() -> (Hub<Arena>, Arena) {
    let (mut hub, arena) = fresh();
    hub.limits_mut().work = 10_000;
    (hub, arena)
}

fn assert_recovered(hub: &mut Hub<Arena>, arena: &mut Arena) {
    arena.heard();
    hub.on(FOE).finish(say::<Ping>("works"));
    assert_eq!(arena.hear(hub, Ping(FOE)), "works");
}

#[test]
fn the_defaults_are_128_levels_and_5_million_units() {
    let limits = *Hub::<Arena>::new().limits();
    assert_eq!((limits.nesting, limits.work, limits), (128, 5_000_000, Limits::default()));
}

#[test]
fn two_reflectors_give_an_error_that_shows_the_repeating_chain() {
    let (mut hub, mut arena) = fresh();
    let first = line!() + 1;
    hub.on(GUARD).finish(|_: &mut Ping, cx| Ok(cx.fire(HERO, Pong).map(drop)?));
    hub.on(HERO).bind(|_: &mut Pong, cx| Ok(cx.dispatch(Ping(GUARD)).map(drop)?));

    let error = hub.dispatch(&mut arena, Ping(GUARD)).unwrap_err();
    assert_names(&error, &[("Ping", first), ("Pong", first + 1)]);
    let Error::Nesting { limit: 128, chain, .. } = error else { panic!("{error}") };
    let links: Vec<_> = chain.links().iter().map(|it| (it.event(), it.site().line())).collect();
    assert_eq!(links, [(Ping::INFO, first), (Pong::INFO, first + 1)].repeat(64));
    assert_recovered(&mut hub, &mut arena);
}

#[test]
fn exactly_the_limit_of_events_can_be_in_flight() {
    for limit in [1, 2, 7] {
        let (mut hub, mut arena) = fresh();
        hub.limits_mut().nesting = limit;
        hub.on_all().bind(|ping: &mut Ping, cx| match cx.dispatch(Ping(ping.0 + 1)) {
            Err(Error::Nesting { .. }) => cx.world.say(ping.0),
            other => drop(other.unwrap()),
        });
        assert_eq!(arena.hear(&mut hub, Ping(1)), limit.to_string());
        assert_eq!(arena.hear(&mut hub.clone(), Ping(1)), limit.to_string());
    }
}

#[test]
fn the_default_depth_fits_a_2_mib_stack_by_every_way_in() {
    #[derive(Event)]
    #[event(world = Arena, stages(Deepen(run = |it, cx| it.recurse("rule", cx))))]
    struct Dive {
        #[event(tag)]
        way: &'static str,
        _cargo: [u64; 30],
    }

    #[derive(Event)]
    struct Plunge(#[event(parent)] Dive);

    impl Dive {
        fn recurse(&self, way: &'static str, cx: &mut Cx<Self, Arena>) -> seh::Result {
            if way == self.way {
                cx.world.hp[FOE] -= 1;
                cx.scope().prepare(plunge(way)).to(GUARD).dispatch()?;
            }
            Ok(())
        }
    }

    fn plunge(way: &'static str) -> Plunge {
        Plunge(Dive { way, _cargo: [0; 30] })
    }

    #[derive(Clone)]
    struct Diver;

    #[seh::listener]
    impl Diver {
        #[on(DiveStage::Deepen)]
        fn dive(&self, _: Id, dive: &mut Dive, cx: &mut Cx<Dive, Arena>) -> seh::Result {
            dive.recurse("listener", cx)
        }
    }

    for way in ["rule", "collect", "stage", "callback", "listener"] {
        let dive = move || {
            let (mut hub, mut arena) = fresh();
            hub.start_trace();
            hub.attach(GUARD, Diver);
            hub.on(GUARD).when(tag(way)).bind(|it: &mut Dive, cx| it.recurse("collect", cx));
            hub.on(GUARD).at(DiveStage::Deepen, |it, cx| it.recurse("stage", cx));
            hub.on(GUARD).bind(|_: &mut Dive, cx| cx.finish(|it, cx| it.recurse("callback", cx)));
            (hub.fire(&mut arena, GUARD, plunge(way)).unwrap_err(), arena.wounds()[FOE])
        };
        let thread = thread::Builder::new().name(way.into()).stack_size(2 << 20).spawn(dive);
        let (error, depth) = thread.unwrap().join().unwrap();
        assert!(matches!((&error, depth), (Error::Nesting { .. }, 128)), "{depth}: {error}");
    }
}

#[test]
fn a_callback_that_requeues_itself_is_blamed_on_its_handler() {
    fn again(_: &mut Ping, cx: &mut Cx<Ping, Arena>) {
        cx.finish(again);
    }
    let (mut hub, mut arena) = short_of_work();
    let first = line!() + 1;
    hub.on(GUARD).bind(again);
    hub.on_all().bind(|_: &mut Pong, cx| Ok(cx.dispatch(Ping(GUARD)).map(drop)?));

    let error = hub.dispatch(&mut arena, Pong).unwrap_err();
    assert!(matches!(error, Error::Work { limit: 10_000, .. }));
    assert_names(&error, &[("Ping", first), ("Pong", first + 1)]);
    assert_recovered(&mut hub, &mut arena);
}

#[test]
fn an_endless_defer_names_every_handler_in_the_loop() {
    // Wherever in the loop the work runs out.
    for work in 100..104 {
        let (mut hub, mut arena) = fresh();
        hub.limits_mut().work = work;
        let first = line!() + 1;
        hub.on(GUARD).bind(|_: &mut Ping, cx| cx.defer(Pong));
        hub.on_all().bind(|_: &mut Pong, cx| cx.defer(Ping(GUARD)));

        let error = hub.dispatch(&mut arena, Pong).unwrap_err();
        assert!(matches!(error, Error::Work { .. }));
        assert_names(&error, &[("Ping", first), ("Pong", first + 1)]);
        assert_recovered(&mut hub, &mut arena);
    }
}

#[test]
fn deferred_events_that_multiply_overflow_the_backlog() {
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().backlog = 10_000;
    let line = line!() + 1;
    hub.on(GUARD).bind(|_: &mut Ping, cx| (0..2).for_each(|_| cx.defer(Ping(GUARD))));
    hub.on(HERO).bind(|_: &mut Ping, cx| {
        cx.world.hp[HERO] += 1;
        if cx.world.hp[HERO] < 10_000 {
            cx.defer(Ping(HERO));
        }
    });

    let error = hub.dispatch(&mut arena, Ping(GUARD)).unwrap_err();
    assert!(matches!(error, Error::Backlog { limit: 10_000, .. }));
    assert_names(&error, &[("Ping", line)]);

    // Only the events that are waiting count.
    hub.dispatch(&mut arena, Ping(HERO)).unwrap();
    assert_eq!(arena.hp[HERO], 10_000);
}

#[test]
fn large_callbacks_that_multiply_overflow_the_backlog() {
    fn multiply<const COPIES: usize>(cx: &mut Cx<Ping, Arena>) {
        let ballast = [0_u8; 256];
        cx.world.hp[HERO] += 1;
        for _ in (0..COPIES).filter(|_| cx.world.hp[HERO] < 10_000).collect::<Vec<_>>() {
            cx.finish(move |_, cx| {
                std::hint::black_box(ballast);
                multiply::<COPIES>(cx);
            });
        }
    }
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().backlog = 10_000;
    let line = line!() + 1;
    hub.on(GUARD).bind(|_: &mut Ping, cx| multiply::<2>(cx));
    hub.on(HERO).bind(|_: &mut Ping, cx| multiply::<1>(cx));
    hub.on(FOE).bind(|_: &mut Ping, cx| {
        multiply::<20>(cx);
        Err(Died(FOE).into())
    });

    let error = hub.dispatch(&mut arena, Ping(GUARD)).unwrap_err();
    assert!(matches!(error, Error::Backlog { limit: 10_000, .. }));
    assert_names(&error, &[("Ping", line)]);

    // Only the callbacks that are waiting count: not those that have run, or were dropped.
    for _ in 0..10 {
        assert_eq!(
            hub.dispatch(&mut arena, Ping(FOE)).unwrap_err().downcast_ref(),
            Some(&Died(FOE))
        );
    }
    hub.dispatch(&mut arena, Ping(HERO)).unwrap();
    assert_eq!(arena.hp[HERO], 10_000);
}

#[test]
fn an_endless_graph_names_the_event_and_who_sent_it() {
    struct Endless(fn(Id) -> Id);

    impl World for Endless {
        type Target = Id;

        fn observers(&self, _: Id) -> impl IntoIterator<Item = Id> {
            (0..).map(self.0)
        }

        fn parent(&self, of: Id) -> Option<Id> {
            Some(of + 1)
        }
    }

    for mut world in [Endless(|nth| nth), Endless(|_| GUARD)] {
        let mut hub = Hub::<Endless>::new();
        hub.limits_mut().work = 10_000;
        let first = line!() + 1;
        hub.on_all().bind(|_: &mut Pong, cx| Ok(cx.dispatch(Ping(GUARD)).map(drop)?));
        let fired = hub.fire(&mut world, GUARD, Ping(GUARD)).unwrap_err();
        let nested = hub.dispatch(&mut world, Pong).unwrap_err();

        assert!(matches!((&fired, &nested), (Error::Work { .. }, Error::Work { .. })));
        assert_names(&fired, &[("Ping", first + 1)]);
        assert_names(&nested, &[("Pong", first), ("Ping", first)]);
    }
}

#[test]
fn a_parent_cycle_of_any_shape_is_an_error_before_any_handler_runs() {
    for (tail, length) in [(0, 1), (0, 2), (1, 1), (5, 3), (3, 100), (100, 17)] {
        let (mut hub, mut arena) = fresh();
        let end = tail + length;
        arena.parents.extend((0..end).map(|id| (id, if id + 1 < end { id + 1 } else { tail })));
        hub.on(0).bind(say::<Ping>("too soon"));
        let line = line!() + 1;
        hub.on_all().bind(|_: &mut Pong, cx| Ok(cx.fire(0, Ping(0)).map(drop)?));

        let error = hub.dispatch(&mut arena, Pong).unwrap_err();
        assert_names(&error, &[("Pong", line), ("Ping", line)]);
        let Error::ParentCycle { target, .. } = error else { panic!("{error}") };
        assert!((tail..end).contains(&target.parse().unwrap()), "{target} is not on the cycle");
        assert_eq!(arena.heard(), "");
        assert_recovered(&mut hub, &mut arena);
    }
}

#[test]
fn handlers_that_ignore_the_nesting_error_run_out_of_work() {
    let (mut hub, mut arena) = short_of_work();
    let line = line!() + 1;
    hub.on(GUARD).bind(|_: &mut Ping, cx| (0..2).for_each(|_| drop(cx.dispatch(Ping(GUARD)))));

    let error = hub.dispatch(&mut arena, Ping(GUARD)).unwrap_err();
    assert!(matches!(error, Error::Work { .. }));
    assert_names(&error, &[("Ping", line)]);
    assert_recovered(&mut hub, &mut arena);
}

#[test]
fn spent_work_fails_the_outermost_dispatch_whatever_a_handler_makes_of_it() {
    for replaces_the_error in [false, true] {
        let (mut hub, mut arena) = short_of_work();
        hub.on(GUARD).bind(|_: &mut Ping, cx| (0..20_000).for_each(|_| cx.finish(|_, _| ())));
        hub.on_all().bind(move |pong: &mut Pong, cx| {
            cx.defer(Ping(FOE));
            for target in [GUARD, ALLY] {
                assert!(matches!(cx.dispatch(Ping(target)), Err(Error::Work { .. })));
            }
            if replaces_the_error { fail(pong, cx) } else { Ok(()) }
        });

        assert!(matches!(hub.dispatch(&mut arena, Pong), Err(Error::Work { .. })));
        assert_recovered(&mut hub, &mut arena);
    }
}
