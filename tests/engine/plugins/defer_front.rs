//! `defer_front`.

use seh::Error;
use seh::prelude::*;

use crate::world::*;

/// Each ping says its target.
fn echoing() -> (Hub<Arena>, Arena) {
    let (mut hub, arena) = fresh();
    hub.on_all().bind(|ping: &mut Ping, cx| cx.world.say(ping.0));
    (hub, arena)
}

#[test]
fn the_last_event_put_at_the_front_runs_first() {
    let (mut hub, mut arena) = echoing();
    hub.on_all().bind(|_: &mut Turn, cx| {
        cx.defer(Ping(5));
        cx.defer_front(Ping(4));
        cx.prepare(Ping(3)).defer_front()?;
        cx.defer(Ping(6));
        cx.scope().defer_front(Ping(1))?;
        Ok(())
    });
    hub.on(1).bind(|_: &mut Ping, cx| cx.defer_front(Ping(2)));
    assert_eq!(arena.hear(&mut hub, Turn), "1 2 3 4 5 6");
}

#[test]
fn a_failed_event_takes_back_only_what_it_deferred() {
    let (mut hub, mut arena) = echoing();
    hub.on_all().bind(|_: &mut Turn, cx| {
        cx.defer(Ping(3));
        cx.defer_front(Ping(2));
        assert!(cx.dispatch(Fire).is_err());
        cx.defer_front(Ping(1));
    });
    hub.on_all().bind(|fire: &mut Fire, cx| {
        cx.defer_front(Ping(7));
        cx.defer(Ping(8));
        fail(fire, cx)
    });
    assert_eq!(arena.hear(&mut hub, Turn), "1 2 3");
}

#[test]
fn an_endless_chain_runs_out_of_work() {
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().work = 100;
    hub.on_all().bind(|_: &mut Turn, cx| cx.defer_front(Turn));
    assert!(matches!(hub.dispatch(&mut arena, Turn), Err(Error::Work { .. })));
}

#[test]
fn a_trace_says_that_it_went_to_the_front() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(|_: &mut Turn, cx| cx.defer_front(Fire));
    hub.start_trace();
    hub.dispatch(&mut arena, Turn).unwrap();
    assert!(hub.stop_trace().to_string().contains("deferred Fire to the front"));
}
