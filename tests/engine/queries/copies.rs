//! Queries in forks, saves and attempts, and on several threads.

use std::thread;

use seh::Attempt;
use seh::prelude::*;

use super::stats::*;
use crate::world::*;

#[test]
fn a_fork_answers_from_its_own_listeners() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Training(1));
    hub.on(HERO).once().adjust(MightStage::Multiply, times(2));
    let mut fork = hub.clone();
    fork.dispatch(&mut arena, Turn).unwrap();
    fork.dispatch(&mut arena, Exert(might(HERO))).unwrap();
    assert_eq!([might_of(&hub, HERO), might_of(&fork, HERO)], [22, 12]);
}

#[test]
fn a_query_changes_no_save_and_a_loaded_hub_gives_the_same_steps() {
    let set_up = || {
        let mut hub = Hub::new();
        hub.on(ROOM).setup("aura").once().adjust(MightStage::Multiply, times(2));
        hub
    };
    let (mut hub, mut loaded, arena) = (set_up(), set_up(), Arena::in_room());
    hub.on(HERO).key("drill").attach(Training(3));
    let saved = json(&hub);
    let steps = hub.explain(&arena, might(HERO)).unwrap().steps;
    assert_eq!(json(&hub), saved);
    loaded.load(serde_json::from_str(&saved).unwrap()).unwrap();
    assert_eq!(loaded.explain(&arena, might(HERO)).unwrap().steps, steps);
    assert_eq!(might_of(&loaded, HERO), 26);
}

#[test]
fn an_attempt_and_its_pending_hub_answer_as_the_action_left_things() {
    let (mut hub, mut arena) = fresh();
    let attempt = hub.attempt(&mut arena, &[], |scope| {
        scope.attach(HERO, Training(4));
        let value = scope.query(might(HERO))?.event.value;
        scope.world.say(value);
        scope.choose("Go on?", [true, false])
    });
    let Ok(Attempt::Asks(pending)) = attempt else { panic!("nobody has answered") };
    assert_eq!(pending.world.log, ["14"]);
    assert_eq!([might_of(pending.hub(), HERO), might_of(&hub, HERO)], [14, 10]);
}

#[test]
fn threads_share_one_hub_and_each_query_sees_the_once() {
    let (mut hub, arena) = fresh();
    hub.attach(HERO, Training(1));
    hub.on(HERO).once().adjust(MightStage::Multiply, times(2));
    let game = hub.read(&arena);
    thread::scope(|threads| {
        for value in 0..4 {
            threads.spawn(move || {
                for _ in 0..200 {
                    let outcome = game.query(Might { of: HERO, value }).unwrap();
                    assert_eq!(outcome.event.value, (value + 1) * 2);
                }
            });
        }
    });
}

#[test]
fn queries_from_a_handlers_threads_are_each_whole_in_the_trace() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Training(1));
    hub.on(HERO).bind(|_: &mut Ping, cx| {
        let game = cx.read();
        thread::scope(|threads| {
            for _ in 0..4 {
                threads.spawn(move || (0..25).for_each(|_| _ = game.query(might(HERO)).unwrap()));
            }
        });
    });
    hub.start_trace();
    hub.dispatch(&mut arena, Ping(HERO)).unwrap();
    let trace = hub.stop_trace();
    assert_eq!(Vec::from_iter(trace.sent().skip(1).map(|it| it.depth())), [1; 100]);
    assert_eq!(trace.to_string().matches("value 10 -> 11").count(), 100);
}
