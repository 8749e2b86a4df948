//! What a sender can find out: who heard, who failed, what is bound, and what a trace shows.

use seh::prelude::*;
use seh::trace::Phase;

use crate::world::*;

#[test]
fn the_sender_can_tell_whether_anyone_heard() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(|_: &mut Damage, _| ());
    hub.attach(GUARD, Shield { points: 1 });
    hub.on(FOE).only_if(|_: &Damage, _| false).at(DamageStage::Modify, double);
    hub.on(FOE).when(tag("fire")).bind(double);
    hub.on(FOE).on_abort(double);
    let silenced = hub.on(FOE).bind(double);
    hub.suspend(silenced);
    let heard = [HERO, GUARD, ALLY, FOE].map(|to| hub.dispatch(&mut arena, blow(to)).unwrap());
    assert_eq!(heard.map(|outcome| outcome.was_heard()), [true, true, false, false]);
}

#[test]
fn rules_prepared_callbacks_and_nested_events_are_not_hearing() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Herald('c'));
    let ping = |_: &mut Damage, cx: &mut Cx<Damage, Arena>| {
        assert!(cx.dispatch(Ping(HERO)).unwrap().was_heard());
    };
    assert!(!hub.prepare(&mut arena, blow(HERO)).finish(ping).dispatch().unwrap().was_heard());
    assert_eq!(arena.heard(), "c0");
}

/// Each event that led to the last failure, with the line at which its handler was bound.
fn last_failure(hub: &Hub<Arena>) -> Vec<(&'static str, u32)> {
    let links = hub.last_failure().expect("a handler has failed").links();
    links.iter().map(|link| (link.event().name(), link.site().line())).collect()
}

#[test]
fn the_sender_can_tell_which_handler_failed() {
    let (mut hub, mut arena) = fresh();
    assert!(hub.last_failure().is_none());
    let line = line!();
    hub.on(HERO).bind(fail::<Ping, _>);
    hub.on_all().bind(|_: &mut Draw, cx| Ok(cx.dispatch(Ping(HERO)).map(drop)?));

    assert!(hub.dispatch(&mut arena, Draw).is_err());
    assert_eq!(last_failure(&hub), [("Draw", line + 2), ("Ping", line + 1)]);
    assert!(hub.dispatch(&mut arena, Ping(HERO)).is_err());
    assert_eq!(last_failure(&hub), [("Ping", line + 1)]);
}

#[test]
fn a_handler_that_catches_an_error_and_fails_itself_is_the_one_to_blame() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(fail::<Ping, _>);
    let line = line!();
    hub.on_all().bind(|draw: &mut Draw, cx| {
        assert!(cx.dispatch(Ping(HERO)).is_err());
        assert_eq!(cx.last_failure().unwrap().links().len(), 2);
        fail(draw, cx)
    });
    assert!(hub.dispatch(&mut arena, Draw).is_err());
    assert_eq!(last_failure(&hub), [("Draw", line + 1)]);
}

#[test]
fn the_failure_survives_an_attempt() {
    let (mut hub, mut arena) = fresh();
    let line = line!();
    hub.on(HERO).once().bind(fail::<Ping, _>);
    assert!(hub.attempt(&mut arena, &[], |scope| scope.dispatch(Ping(HERO))).is_err());
    assert_eq!(last_failure(&hub), [("Ping", line + 1)]);
}

#[test]
fn set_up_code_is_found_by_name_when_a_load_changes_its_id() {
    let (mut hub, _) = fresh();
    let old_id = hub.on_all().setup("rage").at(DamageStage::Modify, double);

    let mut updated = Hub::new();
    updated.on_all().setup("armour").at(DamageStage::Modify, add(-3));
    let new_id = updated.on_all().setup("rage").at(DamageStage::Modify, double);
    assert_eq!(updated.named("rage"), Some(new_id));
    updated.load(hub.save().unwrap()).unwrap();
    assert_eq!(updated.named("rage"), Some(old_id));

    updated.disconnect(old_id);
    assert_eq!((updated.named("rage"), updated.named("unknown")), (None, None));
}

#[test]
fn a_binding_lists_its_handlers_with_their_total_priorities() {
    #[derive(Clone)]
    struct Sentry;

    #[seh::listener]
    impl Sentry {
        #[on(DamageStage::Modify, priority = 2)]
        #[on(abort)]
        fn brace(&self, _: Id, _: &mut Damage, _: &mut Cx<Damage, Arena>) {}

        #[on(all, priority = -1)]
        fn watch(&self, _: Id, _: &mut dyn AnyEvent, _: &mut Cx<dyn AnyEvent, Arena>) {}
    }

    let (mut hub, _) = fresh();
    hub.on(HERO).priority(10).attach(Sentry);
    hub.on(HERO).finish(say::<Ping>("done"));
    let handlers = hub.bindings(HERO).into_iter().flat_map(|info| info.handlers);
    assert_eq!(
        Vec::from_iter(handlers.map(|it| (it.event, it.phase, it.priority))),
        [
            (Some(Damage::INFO), Phase::Stage("Modify"), 12),
            (Some(Damage::INFO), Phase::Abort, 10),
            (None, Phase::Collect, 9),
            (Some(Ping::INFO), Phase::Finish, 0),
        ]
    );
}

#[test]
fn a_hidden_field_stays_out_of_the_trace() {
    #[derive(Event)]
    struct Peek {
        player: Id,
        #[event(hide)]
        card: &'static str,
    }

    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(|peek: &mut Peek, _| (peek.player, peek.card) = (FOE, "joker"));
    hub.start_trace();
    hub.dispatch(&mut arena, Peek { player: HERO, card: "queen" }).unwrap();
    let trace = hub.stop_trace().to_string();
    assert!(trace.contains("player 0 -> 3"), "{trace}");
    assert!(!trace.contains("queen") && !trace.contains("joker"), "{trace}");
}
