//! `choose`: a question in mid-event, and where its answer comes from.

use seh::prelude::*;
use seh::{Attempt, Error, Pending};

use crate::world::*;

#[derive(Debug, PartialEq)]
pub(crate) struct Discover;

/// Asks for one of three cards, and says which it got.
pub(crate) fn discover<E: ?Sized>(_: &mut E, cx: &mut Cx<E, Arena>) -> seh::Result {
    let card = cx.choose(Discover, ["imp", "ogre", "wisp"])?;
    cx.world.say(card);
    Ok(())
}

#[track_caller]
pub(crate) fn asked<T>(attempt: Result<Attempt<T, Arena>, Error>) -> Pending<Arena> {
    match attempt.unwrap() {
        Attempt::Asks(pending) => pending,
        Attempt::Done(_) => panic!("nothing was asked"),
    }
}

#[test]
fn the_player_orders_two_modifiers_with_no_thread_blocked() {
    let (mut hub, arena) = fresh();
    let plus_two = hub.on(FOE).at(DamageStage::Modify, add(2));
    let twice = hub.on_all().at(DamageStage::Modify, double);
    hub.on(FOE).start(move |_: &mut Damage, cx| {
        let first = cx.choose("Which applies first?", [plus_two, twice])?;
        cx.order_by(|waiting, _| waiting.binding != first);
        Ok(())
    });
    let strike = |scope: &mut Scope<Arena>| scope.dispatch(damage(FOE, 3));

    for (answer, dealt) in [(0, 10), (1, 8)] {
        let mut arena = arena.clone();
        let pending = asked(hub.attempt(&mut arena, &[], strike));
        assert_eq!(pending.choice.options(), Some(&[plus_two, twice][..]));
        assert_eq!(arena.wounds()[FOE], 0);

        assert!(matches!(hub.attempt(&mut arena, &[answer], strike), Ok(Attempt::Done(_))));
        assert_eq!(arena.wounds()[FOE], dealt);
    }
}

#[test]
fn a_question_shows_its_prompt_and_options_by_type() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(discover::<Draw>);
    let choice = asked(hub.attempt(&mut arena, &[], |scope| scope.dispatch(Draw))).choice;
    assert_eq!((choice.prompt(), choice.prompt::<u8>()), (Some(&Discover), None));
    assert_eq!(choice.options(), Some(&["imp", "ogre", "wisp"][..]));
    assert_eq!((choice.options::<u8>(), choice.len()), (None, 3));
    assert!(format!("{choice:?}").contains("Discover"));
}

#[test]
fn one_option_is_taken_without_asking_and_none_is_an_error() {
    let (mut hub, mut arena) = fresh();
    arena.answers = vec![5];
    assert_eq!(hub.with(&mut arena).choose(Discover, ["imp"]).unwrap(), "imp");
    let error = hub.with(&mut arena).choose(Discover, None::<u8>).unwrap_err();
    assert!(matches!(error, Error::NoOptions { .. }) && error.to_string().contains("Discover"));
    assert_eq!(arena.answers, [5]);
}

#[test]
fn the_world_answers_before_the_attempt_does() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(discover::<Draw>);
    hub.on_all().bind(discover::<Draw>);
    arena.answers = vec![2];
    let attempt = hub.attempt(&mut arena, &[1], |scope| scope.dispatch(Draw));
    assert!(matches!(attempt, Ok(Attempt::Done(_))));
    assert_eq!(arena.heard(), "wisp ogre");
}

#[test]
fn rules_callbacks_listeners_and_nested_and_deferred_events_can_all_ask() {
    #[derive(Event)]
    #[event(world = Arena, start = discover)]
    struct Play;

    #[derive(Clone)]
    struct Seer;

    #[seh::listener]
    impl Seer {
        #[on]
        fn foresee(&mut self, _: Id, ping: &mut Ping, cx: &mut Cx<Ping, Arena>) -> seh::Result {
            discover(ping, cx)
        }
    }

    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Seer);
    hub.on_all().bind(|_: &mut Play, cx| {
        cx.defer(Ping(HERO));
        cx.finish(discover);
        cx.fire(HERO, Ping(FOE))?;
        Ok(())
    });
    let answers = [2, 0, 1, 2];
    for given in 0..answers.len() {
        let mut pending = asked(hub.attempt(&mut arena, &answers[..given], |it| it.dispatch(Play)));
        assert_eq!(pending.world.heard(), ["wisp", "imp", "ogre"][..given].join(" "));
    }
    _ = hub.attempt(&mut arena, &answers, |scope| scope.dispatch(Play)).unwrap();
    assert_eq!(arena.heard(), "wisp imp ogre wisp");

    arena.answers = answers.into_iter().rev().collect();
    assert_eq!(arena.hear(&mut hub, Play), "wisp imp ogre wisp");
}

#[test]
fn no_answer_or_a_bad_one_fails_the_dispatch_even_if_the_error_is_ignored() {
    let (mut hub, mut arena) = fresh();
    hub.on_all().bind(|ping: &mut Ping, cx| _ = discover(ping, cx));
    hub.on_all().bind(|_: &mut Draw, cx| _ = cx.dispatch(Ping(HERO)));

    let error = hub.dispatch(&mut arena, Draw).unwrap_err();
    assert!(matches!(error, Error::Unanswered { .. }) && error.to_string().contains("Discover"));

    arena.answers = vec![0, 3];
    let error = hub.dispatch(&mut arena, Draw).unwrap_err();
    assert!(matches!(error, Error::BadAnswer { .. }) && error.to_string().contains("Discover"));
    assert_eq!(arena.cards_drawn, 0);

    assert_eq!(arena.hear(&mut hub, Draw), "imp");
}

#[test]
fn a_question_from_the_main_loop_spoils_no_later_dispatch() {
    let (mut hub, mut arena) = fresh();
    let error = hub.with(&mut arena).choose(Discover, 0..2).unwrap_err();
    assert!(matches!(error, Error::Unanswered { .. }));
    assert_eq!(arena.strike(&mut hub, HERO), 10);
}

#[test]
fn a_choice_that_the_world_answers_copies_nothing() {
    /// Neither this world nor its options can be cloned.
    struct Bot;

    #[derive(Debug, PartialEq)]
    struct Card(u8);

    impl World for Bot {
        type Target = Id;

        fn answer_choice(&mut self, choice: &seh::Choice) -> Option<usize> {
            choice.options::<Card>()?.iter().position(|card| card.0 == 7)
        }
    }

    assert_eq!(Hub::new().with(&mut Bot).choose(Discover, (5..9).map(Card)).unwrap(), Card(7));
}
