//! What a world is told: `answer_failure` and `watch_event`.

use seh::prelude::*;
use seh::{Attempt, Error, Failure, Moment, Recovery};

use crate::world::{Died, FOE, Fire, HERO, Id, Ping, PingStage, Turn, fail};

#[derive(Clone, Default)]
struct Host {
    answer: Recovery,
    /// Each failure that it was asked about.
    asked: Vec<(Binding, String)>,
    watched: Vec<String>,
    calls: u32,
}

impl World for Host {
    type Target = Id;

    fn answer_failure(&mut self, failure: &Failure<Id>) -> Recovery {
        let Failure { error, binding, holder, key, setup, event, .. } = failure;
        self.asked.push((*binding, format!("{error} {holder:?} {key:?} {setup:?} {event}")));
        self.answer
    }

    fn watch_event(&mut self, moment: Moment, event: &dyn AnyEvent) {
        let ending = moment.ending.map_or(String::new(), |ending| format!(":{ending:?}"));
        self.watched.push(format!("{}{}{ending}", ".".repeat(moment.depth), event.info()));
    }
}

fn hosted(answer: Recovery) -> (Hub<Host>, Host) {
    (Hub::new(), Host { answer, ..Host::default() })
}

fn count(_: &mut Ping, cx: &mut Cx<Ping, Host>) {
    cx.world.calls += 1;
}

#[test]
fn the_answer_decides_what_becomes_of_the_event_and_the_binding() {
    for answer in [Recovery::Fail, Recovery::Continue, Recovery::Disconnect] {
        let (mut hub, mut host) = hosted(answer);
        let broken = hub.on(HERO).key("k").setup("s").bind(fail::<Ping, Host>);
        hub.on(HERO).bind(count);

        let has_failed = hub.dispatch(&mut host, Ping(HERO)).is_err();
        assert_eq!(host.asked, [(broken, r#"0 died Some(0) Some("k") Some("s") Ping"#.into())]);
        assert_eq!(has_failed, answer == Recovery::Fail);
        assert_eq!((hub.last_failure().is_some(), host.calls == 0), (has_failed, has_failed));
        assert_eq!(hub.is_bound(broken), answer != Recovery::Disconnect);
    }
}

#[test]
fn what_a_handler_did_before_it_failed_stays() {
    let (mut hub, mut host) = hosted(Recovery::Continue);
    hub.on(HERO).bind(|ping: &mut Ping, cx| {
        ping.0 = FOE;
        cx.defer(Turn);
        fail(ping, cx)
    });
    assert_eq!(hub.dispatch(&mut host, Ping(HERO)).unwrap().event.0, FOE);
    assert_eq!(host.watched.join(" "), "Ping Ping:Done Turn Turn:Done");
}

#[test]
fn a_callbacks_error_belongs_to_the_binding_that_queued_it() {
    let (mut hub, mut host) = hosted(Recovery::Disconnect);
    let broken = hub.on_all().owned_by(FOE).bind(|_: &mut Ping, cx| cx.finish(fail::<Ping, Host>));
    hub.dispatch(&mut host, Ping(HERO)).unwrap();
    assert_eq!(host.asked, [(broken, "0 died Some(3) None None Ping".into())]);
    assert!(!hub.is_bound(broken));
}

#[test]
fn a_handler_that_has_ended_is_still_named() {
    let (mut hub, mut host) = hosted(Recovery::Disconnect);
    let broken = hub.on(HERO).key("k").once().bind(fail::<Ping, Host>);
    hub.dispatch(&mut host, Ping(HERO)).unwrap();
    assert_eq!(host.asked, [(broken, r#"0 died Some(0) Some("k") None Ping"#.into())]);
}

#[derive(Clone)]
struct Faulty;

#[seh::listener]
impl Faulty {
    #[on(start)]
    #[on(finish)]
    fn crash(&mut self, holder: Id, _: &mut Ping, _: &mut Cx<Ping, Host>) -> seh::Result {
        Err(Died(holder).into())
    }
}

#[test]
fn a_disconnected_listener_misses_the_rest_of_the_event() {
    for (answer, failures) in [(Recovery::Continue, 2), (Recovery::Disconnect, 1)] {
        let (mut hub, mut host) = hosted(answer);
        hub.attach(HERO, Faulty);
        hub.dispatch(&mut host, Ping(HERO)).unwrap();
        assert_eq!(host.asked.len(), failures);
    }
}

#[test]
fn an_error_that_is_passed_on_is_asked_about_once() {
    let (mut hub, mut host) = hosted(Recovery::Fail);
    let broken = hub.on_all().bind(fail::<Turn, Host>);
    hub.on(HERO).bind(|_: &mut Ping, cx| Ok(cx.dispatch(Turn).map(drop)?));
    hub.dispatch(&mut host, Ping(HERO)).unwrap_err();
    assert!(matches!(host.asked[..], [(binding, _)] if binding == broken));
    assert_eq!(host.watched.join(" "), "Ping .Turn .Turn:Failed Ping:Failed");
}

#[derive(Debug, Event)]
#[event(world = Host, finish = fail)]
struct BrokenRule;

#[derive(Debug, Event)]
#[event(query, stages(Guess))]
struct Forecast;

#[test]
fn the_world_is_not_asked_about_a_rule_a_query_or_a_broken_limit() {
    let (mut hub, mut host) = hosted(Recovery::Continue);
    hub.dispatch(&mut host, BrokenRule).unwrap_err();

    hub.on_all().adjust(ForecastStage::Guess, |_, _| -> seh::Result { Err(Died(HERO).into()) });
    hub.query(&host, Forecast).unwrap_err();

    hub.limits_mut().nesting = 4;
    hub.on_all().bind(|_: &mut Turn, cx| Ok(cx.dispatch(Turn).map(drop)?));
    assert!(matches!(hub.dispatch(&mut host, Turn), Err(Error::Nesting { .. })));

    // Once the work is spent, even a handler's own error is final.
    hub.limits_mut().work = 2;
    hub.on_all().bind(|fire: &mut Fire, cx| cx.dispatch(Fire).map(drop).or(fail(fire, cx)));
    assert!(hub.dispatch(&mut host, Fire).is_err());
    assert_eq!(host.asked, []);
}

#[test]
fn a_trace_shows_the_failure_and_the_answer() {
    let (mut hub, mut host) = hosted(Recovery::Disconnect);
    hub.on(HERO).at(PingStage::Resolve, fail::<Ping, Host>);
    hub.start_trace();
    hub.dispatch(&mut host, Ping(HERO)).unwrap();
    let trace = hub.stop_trace().to_string();
    assert!(trace.contains("failed: 0 died; the world answered Disconnect"), "{trace}");
}

#[test]
fn an_attempt_that_is_undone_undoes_a_recovery() {
    let (mut hub, mut host) = hosted(Recovery::Disconnect);
    let broken = hub.on(HERO).bind(fail::<Ping, Host>);
    let attempt = hub.attempt(&mut host, &[], |scope| {
        scope.dispatch(Ping(HERO))?;
        scope.choose("which?", 0..2)
    });
    let Ok(Attempt::Asks(pending)) = attempt else { panic!("nobody has answered") };
    assert_eq!((pending.hub().is_bound(broken), pending.world.asked.len()), (false, 1));
    assert_eq!((hub.is_bound(broken), host.asked.len(), host.watched.len()), (true, 0, 0));
}

/// What the world sees of a ping with this handler.
fn watched(handler: fn(&mut Ping, &mut Cx<Ping, Host>) -> seh::Result) -> String {
    let (mut hub, mut host) = hosted(Recovery::Fail);
    hub.on(HERO).start(handler);
    _ = hub.dispatch(&mut host, Ping(HERO));
    host.watched.join(" ")
}

#[test]
fn the_world_sees_how_each_event_ends() {
    let veto = watched(|_, cx| {
        cx.abort();
        Ok(())
    });
    assert_eq!(veto, "Ping Ping:Aborted");
    assert_eq!(watched(|_, _| Ok(())), "Ping Ping:Done");
    assert_eq!(watched(fail), "Ping Ping:Failed");
    let replacement = watched(|_, cx| Ok(cx.replace(Turn).map(drop)?));
    assert_eq!(replacement, "Ping .Turn .Turn:Done Ping:Replaced");
}

#[test]
fn nested_events_nest_deferred_ones_follow_and_queries_are_not_seen() {
    let seen = watched(|_, cx| {
        cx.defer(Fire);
        cx.query(Forecast)?;
        cx.dispatch(Turn)?;
        Ok(())
    });
    assert_eq!(seen, "Ping .Turn .Turn:Done Ping:Done Fire Fire:Done");
}

#[test]
fn every_event_that_began_ends_when_a_limit_is_broken() {
    let (mut hub, mut host) = hosted(Recovery::Fail);
    hub.limits_mut().nesting = 2;
    hub.on_all().bind(|_: &mut Fire, cx| Ok(cx.dispatch(Fire).map(drop)?));
    assert!(matches!(hub.dispatch(&mut host, Fire), Err(Error::Nesting { .. })));
    assert_eq!(host.watched.join(" "), "Fire .Fire .Fire:Failed Fire:Failed");
}
