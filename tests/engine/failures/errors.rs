//! Failures and panics, and the hub after them.

use seh::Error;
use seh::prelude::*;

use crate::world::*;

/// Makes `Ping(id)` send `Ping(id + 1)` and pass on its error.
fn relay(hub: &mut Hub<Arena>, id: Id) {
    hub.on(id).bind(move |_: &mut Ping, cx| {
        cx.dispatch(Ping(id + 1))?;
        Ok(())
    });
}

#[test]
fn an_error_from_any_depth_reaches_the_caller_unwrapped() {
    for depth in 0..4 {
        let (mut hub, mut arena) = fresh();
        (0..depth).for_each(|id| relay(&mut hub, id));
        hub.on(depth).once().bind(fail::<Ping, _>);
        hub.on(depth).bind(say::<Ping>("reached"));

        let error = hub.dispatch(&mut arena, Ping(0)).unwrap_err();
        assert_eq!(error.to_string(), "0 died");
        assert_eq!(error.downcast_ref(), Some(&Died(HERO)));
        let error = error.downcast::<std::fmt::Error>().unwrap_err();
        assert_eq!(error.downcast::<Died>().unwrap(), Died(HERO));

        assert_eq!(arena.hear(&mut hub, Ping(0)), "reached");
    }
}

#[test]
fn a_failure_in_any_step_ends_the_event_at_once_and_leaves_nothing_behind() {
    type Fault = fn(&mut Damage, &mut Cx<Damage, Arena>) -> seh::Result;
    type Bind = fn(seh::Binder<Arena>, Fault) -> Binding;
    let steps: [(Bind, &str); 4] = [
        (|binder, fault| binder.bind(fault), ""),
        (|binder, fault| binder.start(fault), "collect"),
        (|binder, fault| binder.at(DamageStage::Modify, fault), "collect start"),
        (|binder, fault| binder.finish(fault), "collect start modify"),
    ];
    let faults: [Fault; 2] = [
        |hit, cx| {
            cx.abort();
            fail(hit, cx)
        },
        |_, _| panic!("a handler's bug"),
    ];

    for ((bind, expected), fault) in steps.into_iter().flat_map(|it| faults.map(|f| (it, f))) {
        let (mut hub, mut arena) = fresh();
        hub.on(FOE).bind(say::<Ping>("deferred"));
        hub.on(HERO).bind(|_: &mut Damage, cx| {
            cx.defer(Ping(FOE));
            cx.on_abort(say("aborted"));
            cx.start(say("start"));
            cx.at(DamageStage::Modify, say("modify"));
            cx.finish(say("finish"));
        });
        hub.on(GUARD).bind(say::<Damage>("collect"));
        bind(hub.on(GUARD).once().priority(1), fault);

        assert!(panics(|| hub.dispatch(&mut arena, attack()).unwrap()));
        assert_eq!(arena.heard(), expected);
        assert_eq!(arena.hear(&mut hub, attack()), "collect start modify finish deferred");
    }
}

#[test]
fn a_handler_can_carry_on_after_a_nested_event_fails_or_panics() {
    for panicking in [false, true] {
        let (mut hub, mut arena) = fresh();
        hub.on_all().finish(|ping: &mut Ping, cx| cx.world.say(ping.0));
        hub.on(0).bind(|_: &mut Ping, cx| {
            cx.defer(Ping(7));
            assert!(panics(|| cx.dispatch(Ping(1)).unwrap()));
            cx.defer(Ping(8));
        });
        relay(&mut hub, 1);
        hub.on(2).bind(|_: &mut Ping, cx| cx.defer(Ping(9)));
        hub.on(1).start(move |ping: &mut Ping, cx| {
            assert!(!panicking, "a handler's bug");
            fail(ping, cx)
        });

        // Event 2 succeeded, but on behalf of one that failed: 9 is dropped.
        assert_eq!(arena.hear(&mut hub, Ping(0)), "2 0 7 8");
    }
}

#[test]
fn a_deferred_events_error_goes_to_the_outermost_caller_and_drops_the_rest() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().finish(|ping: &mut Ping, cx| cx.world.say(ping.0));
    hub.on(0).bind(|_: &mut Ping, cx| (1..4).for_each(|id| cx.defer(Ping(id))));
    hub.on(2).bind(fail::<Ping, _>);

    assert_eq!(hub.dispatch(&mut arena, Ping(0)).unwrap_err().downcast_ref(), Some(&Died(HERO)));
    assert_eq!(arena.heard(), "0 1");
    assert_eq!(arena.hear(&mut hub, Ping(5)), "5");
}

#[test]
fn changes_to_bindings_outlast_the_event_that_failed() {
    let (mut hub, mut arena) = fresh();
    let old = hub.on(FOE).bind(say::<Ping>("old"));
    hub.on(GUARD).bind::<Ping, ()>(move |_, cx| {
        cx.disconnect(old);
        cx.on(FOE).bind(say::<Ping>("new"));
        panic!("a handler's bug");
    });

    assert!(panics(|| hub.dispatch(&mut arena, Ping(GUARD))));
    assert_eq!(arena.hear(&mut hub, Ping(FOE)), "new");
}

#[test]
fn a_panic_while_the_route_is_worked_out_leaves_the_hub_working() {
    struct Ring {
        broken_at: u32,
        calls: u32,
    }

    impl World for Ring {
        type Target = u32;

        fn observers(&self, of: u32) -> impl IntoIterator<Item = u32> {
            self.parent(of).or(Some(0))
        }

        fn parent(&self, of: u32) -> Option<u32> {
            assert!(of != self.broken_at, "the world's bug");
            (of < 99).then_some(of + 1)
        }
    }

    #[derive(Event)]
    struct Wave(#[event(target)] u32);

    let mut hub = Hub::<Ring>::new();
    for id in 0..100 {
        hub.on(id).bind(|_: &mut Wave, cx| cx.world.calls += 1);
    }
    for broken_at in [0, 3, 70] {
        let mut ring = Ring { broken_at, calls: 0 };
        assert!(panics(|| hub.dispatch(&mut ring, Wave(0))));
        assert!(panics(|| hub.fire(&mut ring, 0, Wave(0))));
        ring.broken_at = u32::MAX;
        hub.dispatch(&mut ring, Wave(0)).unwrap();
        assert_eq!(ring.calls, 100);
    }
}

#[test]
fn the_error_is_a_standard_one_that_crosses_threads() {
    let (mut hub, mut arena) = fresh();
    hub.on(GUARD).bind(|_: &mut Ping, _| Err("plain text".into()));

    let thread = std::thread::spawn(move || hub.dispatch(&mut arena, Ping(GUARD)).unwrap_err());
    let error: Box<dyn std::error::Error + Send + Sync> = thread.join().unwrap().into();
    assert_eq!(error.to_string(), "plain text");
    assert!(matches!(error.downcast_ref(), Some(Error::Handler(_))));
}

#[test]
#[should_panic = "`Both<Changed<u8>>` inherits from `Changed<u8>` twice"]
fn a_diamond_that_compiles_is_refused_when_it_is_sent() {
    #[derive(Event)]
    struct Changed<T: 'static>(T);
    #[derive(Event)]
    struct Both<E>(#[event(parent)] E, #[event(parent)] Changed<u8>);

    let (mut hub, mut arena) = fresh();
    hub.dispatch(&mut arena, Both(Changed(1_u16), Changed(2))).unwrap();
    _ = hub.dispatch(&mut arena, Both(Changed(1_u8), Changed(2)));
}
