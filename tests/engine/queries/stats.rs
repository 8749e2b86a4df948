//! The queries, listeners and handlers that these tests share.

use seh::QueryCx;
use seh::prelude::*;
use serde::{Deserialize, Serialize};

use crate::world::*;

#[derive(Clone, Debug, PartialEq, Event)]
#[event(query, stages(Add, Multiply))]
pub(super) struct Might {
    #[event(target)]
    pub(super) of: Id,
    pub(super) value: i32,
}

pub(super) fn might(of: Id) -> Might {
    Might { of, value: 10 }
}

/// The might of `of`, in a new [`Arena::in_room`].
#[track_caller]
pub(super) fn might_of(hub: &Hub<Arena>, of: Id) -> i32 {
    hub.query(&Arena::in_room(), might(of)).unwrap().event.value
}

/// An ordinary child of a query. It costs as much hp as the might comes to.
#[derive(Debug, Event)]
#[event(world = Arena, stages(Tire(run = |it, cx| cx.world.hp[it.0.of] -= it.0.value)))]
pub(super) struct Exert(#[event(parent)] pub(super) Might);

/// A query whose handlers write down that they ran.
#[derive(Clone, Debug, Default, PartialEq, Event)]
#[event(query, stages(Early, Late))]
pub(super) struct Survey {
    #[event(targets)]
    pub(super) of: Vec<Id>,
    pub(super) notes: Vec<String>,
}

#[derive(Event)]
struct Census(#[event(parent)] Survey);

pub(super) fn survey(of: &[Id]) -> Survey {
    Survey { of: of.to_vec(), notes: Vec::new() }
}

pub(super) fn note(word: &'static str) -> impl Fn(&mut Survey, &mut QueryCx<Arena>) {
    move |survey, _| survey.notes.push(word.into())
}

/// The notes of a survey in a new [`Arena::in_room`]. Dispatching a plain child must give the same.
#[track_caller]
pub(super) fn notes(hub: &Hub<Arena>, of: &[Id]) -> String {
    let mut arena = Arena::in_room();
    let asked = hub.query(&arena, survey(of)).unwrap();
    let sent = hub.clone().dispatch(&mut arena, Census(survey(of))).unwrap();
    assert_eq!(
        (&asked.event, asked.is_aborted(), asked.was_heard()),
        (&sent.event.0, sent.is_aborted(), sent.was_heard())
    );
    asked.event.notes.join(" ")
}

pub(super) fn plus(bonus: i32) -> impl Fn(&mut Might, &mut QueryCx<Arena>) {
    move |might, _| might.value += bonus
}

pub(super) fn times(factor: i32) -> impl Fn(&mut Might, &mut QueryCx<Arena>) {
    move |might, _| might.value *= factor
}

/// Adds to its holder's might, and grows with each turn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Training(pub(super) i32);

#[seh::listener(save)]
impl Training {
    #[on(MightStage::Add)]
    fn add(&self, _: Id, might: &mut Might, _: &mut QueryCx<Arena>) {
        might.value += self.0;
    }

    #[on(all)]
    fn grow(&mut self, _: Id, _: &mut Turn, _: &mut Cx<Turn, Arena>) {
        self.0 += 1;
    }
}
