//! `attempt`: all or nothing.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use seh::prelude::*;
use seh::{Attempt, Error};

use super::choices::{Discover, asked, discover};
use crate::world::*;

/// Changes the world, a listener's state, and the bindings in every way.
fn upheaval(scope: &mut Scope<Arena>) -> Result<Binding, Error> {
    let [shield, crier] = [HERO, ALLY].map(|on| scope.bindings(on)[0].binding);
    scope.dispatch(damage(HERO, 4))?;
    scope.dispatch(blow(FOE))?;
    scope.transfer(shield, GUARD);
    scope.suspend(shield);
    scope.disconnect(crier);
    Ok(scope.attach(ROOM, Herald('n')))
}

fn set_up() -> (Hub<Arena>, Arena) {
    let (mut hub, arena) = fresh();
    hub.attach(HERO, Shield { points: 9 });
    hub.attach(ALLY, Herald('a'));
    (hub, arena)
}

/// Attempts an upheaval and then `ending`, and checks that nothing of either is left.
#[track_caller]
fn undone(
    answers: &[usize],
    ending: impl FnOnce(&mut Scope<Arena>) -> Result<(), Error>,
) -> std::thread::Result<Result<Attempt<(), Arena>, Error>> {
    let (mut hub, mut arena) = set_up();
    let (mut hub_before, board_before) = (hub.clone(), arena.clone());
    let result = catch_unwind(AssertUnwindSafe(|| {
        hub.attempt(&mut arena, answers, |scope| upheaval(scope).and_then(|_| ending(scope)))
    }));
    assert_eq!((json(&hub), &arena), (json(&hub_before), &board_before));
    assert_eq!(hub.attach(FOE, Shield { points: 1 }), hub_before.attach(FOE, Shield { points: 1 }));
    // Nor are the answers left for a later dispatch.
    assert!(matches!(hub.with(&mut arena).choose(Discover, 0..2), Err(Error::Unanswered { .. })));
    assert_eq!(arena.strike(&mut hub, HERO), 1);
    result
}

fn pick(scope: &mut Scope<Arena>) -> Result<(), Error> {
    scope.choose(Discover, 0..3).map(drop)
}

#[test]
fn an_attempt_that_is_done_keeps_its_changes() {
    let (mut hub, mut arena) = set_up();
    let (mut plain_hub, mut plain_board) = set_up();
    let expected = upheaval(&mut plain_hub.with(&mut plain_board)).unwrap();
    let attempt = hub.attempt(&mut arena, &[], upheaval);
    assert!(matches!(attempt, Ok(Attempt::Done(binding)) if binding == expected));
    assert_eq!((json(&hub), arena), (json(&plain_hub), plain_board));
}

#[test]
fn a_question_undoes_everything_and_shows_the_world_as_it_was_when_asked() {
    assert_eq!(asked(undone(&[], pick).unwrap()).world.wounds()[FOE], 10);
}

#[test]
fn the_first_unanswered_question_is_asked_whatever_the_action_returns() {
    let pending = asked(
        undone(&[], |scope| {
            _ = (pick(scope), scope.choose("second", 0..2));
            scope.world.say("went on");
            Ok(())
        })
        .unwrap(),
    );
    assert_eq!(pending.choice.prompt(), Some(&Discover));
    assert_eq!(pending.world.clone().heard(), "went on");

    let failing = |scope: &mut Scope<Arena>| pick(scope).or(Err(Error::Handler(Died(HERO).into())));
    assert_eq!(asked(undone(&[], failing).unwrap()).choice.len(), 3);
}

#[test]
fn an_error_undoes_everything() {
    let result = undone(&[], |_| Err(Error::Handler(Died(HERO).into()))).unwrap();
    assert!(result.unwrap_err().downcast_ref::<Died>().is_some());
}

#[test]
fn a_panic_in_a_handler_undoes_everything() {
    let result = undone(&[0], |scope| {
        let panics = |_: &mut Draw, _: &mut Cx<Draw, Arena>| resume_unwind(Box::new("a bug"));
        scope.prepare(Draw).finish::<()>(panics).dispatch().map(drop)
    });
    assert_eq!(result.unwrap_err().downcast_ref(), Some(&"a bug"));
}

#[test]
fn a_bad_answer_undoes_everything_even_if_it_is_ignored() {
    let ignoring = |scope: &mut Scope<Arena>| pick(scope).or(Ok(()));
    for result in [undone(&[3], pick), undone(&[usize::MAX], ignoring)] {
        let error = result.unwrap().unwrap_err();
        assert!(matches!(error, Error::BadAnswer { .. }) && error.to_string().contains("Discover"));
    }
}

#[test]
fn having_no_options_undoes_everything() {
    let result = undone(&[], |scope| scope.choose(Discover, None)).unwrap();
    assert!(matches!(result, Err(Error::NoOptions { .. })));
}

#[test]
fn answers_left_over_undo_everything() {
    let error = undone(&[0, 1], pick).unwrap().unwrap_err();
    assert!(matches!(error, Error::UnusedAnswers { .. }) && error.to_string().contains("Discover"));
    assert!(matches!(undone(&[0], |_| Ok(())).unwrap(), Err(Error::UnusedAnswers { .. })));
}

#[test]
fn a_search_can_try_every_answer() {
    fn endings(hub: &Hub<Arena>, answers: &[usize]) -> Vec<String> {
        let mut arena = Arena::default();
        match hub.clone().attempt(&mut arena, answers, |scope| scope.dispatch(Draw)).unwrap() {
            Attempt::Done(_) => vec![arena.heard()],
            Attempt::Asks(pending) => (0..pending.choice.len())
                .flat_map(|answer| endings(hub, &[answers, &[answer]].concat()))
                .collect(),
        }
    }

    let mut hub = Hub::new();
    hub.on_all().once().bind(|draw: &mut Draw, cx| {
        if cx.choose("May discover", [false, true])? { discover(draw, cx) } else { Ok(()) }
    });
    assert_eq!(endings(&hub, &[]), ["", "imp", "ogre", "wisp"]);
}

#[test]
fn a_trace_keeps_only_attempts_that_are_done_or_fail() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(discover::<Ping>);
    hub.on(FOE).bind(fail::<Ping, _>);
    hub.start_trace();
    hub.dispatch(&mut arena, Draw).unwrap();
    for (to, answers) in [(HERO, &[][..]), (HERO, &[1]), (FOE, &[]), (HERO, &[])] {
        _ = hub.attempt(&mut arena, answers, |scope| scope.dispatch(Ping(to)));
    }
    hub.dispatch(&mut arena, blow(HERO)).unwrap();

    let trace = hub.stop_trace().to_string();
    let events = trace.lines().filter_map(|line| Some(line.split_once(", sent at")?.0));
    assert!(events.map(|event| &event[..4]).eq(["Draw", "Ping", "Ping", "Dama"]), "{trace}");
    assert!(
        trace.lines().any(|line| line.contains("Discover") && line.contains("ogre")),
        "{trace}"
    );
    assert!(trace.contains("0 died"), "{trace}");
}

#[test]
fn a_trace_that_fills_up_inside_an_attempt_keeps_the_newest_events() {
    let (mut hub, mut arena) = fresh();
    for _ in 0..5 {
        hub.on(GUARD).bind(|_: &mut Ping, _| ());
    }
    hub.limits_mut().trace = 12;
    hub.start_trace();
    hub.dispatch(&mut arena, Turn).unwrap();
    let twice = |it: &mut Scope<Arena>| it.dispatch(Ping(GUARD)).and(it.dispatch(Ping(GUARD)));
    assert!(hub.attempt(&mut arena, &[], twice).is_ok());

    let trace = hub.stop_trace();
    assert_eq!(Vec::from_iter(trace.sent().map(|event| event.name().to_owned())), ["Ping"]);
    assert_eq!(trace.omitted(), 3 + 7);
}
