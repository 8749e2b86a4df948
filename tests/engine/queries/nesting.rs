//! Queries that are asked by handlers and by other queries, and their limits.

use seh::prelude::*;
use seh::{Error, QueryCx, ReadScope};

use super::stats::*;
use crate::world::*;

fn value(game: ReadScope<Arena>, of: Id) -> Result<i32, Error> {
    Ok(game.query(might(of))?.event.value)
}

/// Adds another target's might to its holder's.
#[derive(Clone)]
struct Bond(Id);

#[seh::listener]
impl Bond {
    #[on(MightStage::Add)]
    fn share(&self, _: Id, might: &mut Might, cx: &mut QueryCx<Arena>) -> seh::Result {
        might.value += value(cx.read(), self.0)?;
        Ok(())
    }
}

#[test]
fn one_function_serves_the_hub_a_scope_a_handler_and_a_query() {
    let (mut hub, mut arena) = fresh();
    hub.attach(ALLY, Training(1));
    hub.attach(HERO, Bond(ALLY));
    hub.on(FOE).bind(|_: &mut Ping, cx| {
        cx.dispatch(damage(FOE, value(cx.read(), HERO)?))?;
        Ok(())
    });
    assert_eq!(value(hub.read(&arena), HERO).unwrap(), 21);
    assert_eq!(value(hub.with(&mut arena).read(), HERO).unwrap(), 21);
    hub.dispatch(&mut arena, Ping(FOE)).unwrap();
    assert_eq!(arena.wounds()[FOE], 21);
}

#[test]
fn a_handlers_query_sees_what_the_dispatch_has_bound_and_ended() {
    let (mut hub, mut arena) = fresh();
    let [ended, suspended, moved] = [1, 2, 4].map(|n| hub.attach(HERO, Training(n)));
    hub.on(HERO).bind(move |_: &mut Ping, cx| {
        let mut seen = vec![value(cx.read(), HERO)?];
        let added = cx.on(HERO).adjust(MightStage::Add, plus(8));
        seen.push(value(cx.read(), HERO)?);
        cx.disconnect(ended);
        seen.push(value(cx.read(), HERO)?);
        cx.suspend(suspended);
        seen.push(value(cx.read(), HERO)?);
        cx.transfer(moved, GUARD);
        seen.extend([value(cx.read(), HERO)?, value(cx.read(), GUARD)?]);
        cx.disconnect(added);
        cx.resume(suspended);
        seen.push(value(cx.read(), HERO)?);
        cx.world.say(format!("{seen:?}"));
        Ok(())
    });
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "[17, 25, 24, 22, 18, 14, 12]");
}

#[test]
fn a_once_is_ended_for_the_queries_inside_the_one_that_called_it() {
    let mut hub = Hub::new();
    hub.on(HERO).once().attach(Bond(HERO));
    assert_eq!(might_of(&hub, HERO), 20);
}

#[test]
fn a_once_is_back_when_the_nested_query_that_called_it_returns() {
    let mut hub = Hub::new();
    hub.on(ALLY).once().attach(Training(1));
    hub.attach(HERO, Bond(ALLY));
    hub.attach(HERO, Bond(ALLY));
    assert_eq!(might_of(&hub, HERO), 10 + 11 + 11);
}

#[test]
fn a_nested_querys_abort_does_not_abort_the_outer_one() {
    let mut hub = Hub::new();
    hub.on(ALLY).adjust(MightStage::Add, |_, cx| cx.abort());
    hub.attach(HERO, Bond(ALLY));
    hub.on(HERO).adjust(MightStage::Multiply, times(2));
    assert_eq!(might_of(&hub, HERO), 40);
}

#[test]
fn a_cycle_is_an_error_that_names_its_handlers() {
    let (mut hub, arena) = fresh();
    hub.attach(HERO, Bond(ALLY));
    let back = hub.attach(ALLY, Bond(HERO));
    let error = hub.query(&arena, might(HERO)).unwrap_err();
    assert!(matches!(error, Error::Nesting { limit: 128, .. }), "{error}");
    assert!(error.to_string().contains("Bond::share"), "{error}");
    hub.disconnect(back);
    assert_eq!(might_of(&hub, HERO), 20);
}

#[test]
fn events_and_queries_count_towards_one_nesting_limit() {
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().nesting = 2;
    hub.attach(HERO, Bond(ALLY));
    hub.on_all().bind(|ping: &mut Ping, cx| {
        cx.query(might(ping.0))?;
        Ok(())
    });
    assert_eq!(might_of(&hub, HERO), 20);
    hub.dispatch(&mut arena, Ping(ALLY)).unwrap();
    assert!(matches!(hub.dispatch(&mut arena, Ping(HERO)), Err(Error::Nesting { .. })));
}

#[test]
fn a_cycle_that_branches_and_drops_its_errors_still_fails() {
    let (mut hub, arena) = fresh();
    hub.limits_mut().work = 10_000;
    hub.on(HERO).adjust(MightStage::Add, |_, cx| {
        let _ = [cx.query(might(HERO)), cx.query(might(HERO))];
    });
    let error = hub.query(&arena, might(HERO)).unwrap_err();
    assert!(matches!(error, Error::Nesting { .. } | Error::Work { .. }), "{error}");
    assert_eq!(might_of(&hub, GUARD), 10);
}

#[test]
fn a_handlers_queries_share_its_work_limit_and_outermost_ones_do_not() {
    fn ask_often(game: ReadScope<Arena>) -> seh::Result {
        for _ in 0..1_000 {
            value(game, ALLY)?;
        }
        Ok(())
    }

    let (mut hub, mut arena) = fresh();
    hub.limits_mut().work = 100;
    hub.attach(ALLY, Training(1));
    hub.on(HERO).adjust(MightStage::Add, |_, cx| ask_often(cx.read()));
    hub.on(HERO).bind(|_: &mut Ping, cx| ask_often(cx.read()));
    assert!(matches!(hub.query(&arena, might(HERO)), Err(Error::Work { limit: 100, .. })));
    assert!(matches!(hub.dispatch(&mut arena, Ping(HERO)), Err(Error::Work { limit: 100, .. })));
    ask_often(hub.read(&arena)).unwrap();
    ask_often(hub.with(&mut arena).read()).unwrap();
}

#[test]
fn a_query_reaches_a_listener_in_its_shared_call_but_not_in_its_exclusive_one() {
    #[derive(Clone)]
    struct Mirror(i32);

    #[seh::listener]
    impl Mirror {
        #[on(MightStage::Add)]
        fn add(&self, _: Id, might: &mut Might, _: &mut QueryCx<Arena>) {
            might.value += self.0;
        }

        #[on]
        fn show(&self, holder: Id, _: &mut Ping, cx: &mut Cx<Ping, Arena>) -> seh::Result {
            let value = value(cx.read(), holder)?;
            cx.world.say(value);
            Ok(())
        }

        #[on(all)]
        fn learn(&mut self, holder: Id, _: &mut Turn, cx: &mut Cx<Turn, Arena>) -> seh::Result {
            self.0 = value(cx.read(), holder)?;
            Ok(())
        }
    }

    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Mirror(1));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "11");
    assert!(matches!(hub.dispatch(&mut arena, Turn), Err(Error::Reentered { .. })));
    assert_eq!(might_of(&hub, HERO), 11);
}

#[test]
fn only_a_query_from_a_handler_or_a_scope_is_traced() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Bond(ALLY));
    hub.on(ALLY).adjust(MightStage::Add, |_, cx| cx.abort());
    hub.on(HERO).bind(|_: &mut Ping, cx| {
        cx.query(might(HERO))?;
        Ok(())
    });
    hub.start_trace();
    hub.query(&arena, might(HERO)).unwrap();
    hub.dispatch(&mut arena, Ping(HERO)).unwrap();
    hub.with(&mut arena).query(might(FOE)).unwrap();
    let trace = hub.stop_trace();
    let sent = Vec::from_iter(trace.sent().map(|it| (it.name(), it.depth(), it.is_aborted())));
    let expected =
        [("Ping", 0, false), ("Might", 1, false), ("Might", 2, true), ("Might", 0, false)];
    assert_eq!(sent, expected, "{trace}");
    assert!(trace.to_string().contains("value 10 -> 20"), "{trace}");
}

#[test]
fn the_default_nesting_limit_fits_a_stack_of_one_mebibyte() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Bond(HERO));
    let ask = move || {
        hub.start_trace();
        hub.with(&mut arena).query(might(HERO)).unwrap_err()
    };
    let error = std::thread::Builder::new().stack_size(1 << 20).spawn(ask).unwrap().join().unwrap();
    assert!(matches!(error, Error::Nesting { .. }), "{error}");
}
