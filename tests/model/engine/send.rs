//! Sends an event, and logs how it ended.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::thread;

use seh::prelude::*;
use seh::{Error, Prepared};

use super::call::Call;
use super::view::{Concrete, View};
use super::{Game, Note, failure, verdict};
use crate::kinds::Step;
use crate::program::{End, Extras, Sending};
use crate::state::{Ending, Failure, Line};

pub(super) fn send<E: Concrete>(sending: &Sending, scope: &mut Scope<Game>) -> Result<(), Error> {
    let Some(number) = scope.world.state.next_event() else { return Ok(()) };
    let event = E::new(number, &sending.fields);
    let caught = catch(|| {
        let outcome = match (&sending.extras, sending.source) {
            (None, None) => scope.dispatch(event),
            (None, Some(source)) => scope.fire(source, event),
            (Some(extras), None) => add_extras(scope.prepare(event), extras).dispatch(),
            (Some(extras), Some(source)) => add_extras(scope.prepare(event), extras).fire(source),
        };
        outcome.map(|outcome| ended(number, &outcome))
    });
    report(number, caught, sending, scope.world)
}

pub(super) fn defer<E: Concrete>(
    sending: &Sending,
    end: End,
    scope: &mut Scope<Game>,
) -> Result<(), Error> {
    let Some(number) = scope.world.state.next_event() else { return Ok(()) };
    let caught = catch(|| {
        let event = scope.prepare(E::new(number, &sending.fields));
        let event = sending.extras.iter().fold(event, add_extras);
        match sending.source {
            Some(source) => event.defer_fire(source)?,
            None if end == End::Front => event.defer_front()?,
            None => event.defer()?,
        }
        Ok(Line::Deferred(number))
    });
    report(number, caught, sending, scope.world)
}

pub(super) fn replace<N: Concrete, E: View + ?Sized>(
    sending: &Sending,
    cx: &mut Cx<E, Game>,
) -> Result<(), Error> {
    let Some(number) = cx.world.state.next_event() else { return Ok(()) };
    let caught = catch(|| Ok(ended(number, &cx.replace(N::new(number, &sending.fields))?)));
    report(number, caught, sending, cx.world)
}

type Caught = thread::Result<Result<Line, Error>>;

fn catch(send: impl FnOnce() -> Result<Line, Error>) -> Caught {
    catch_unwind(AssertUnwindSafe(send))
}

fn ended<E: Concrete>(number: u32, outcome: &Outcome<E>) -> Line {
    let heat = outcome.event.core().heat;
    Line::Ended(
        number,
        Ok(Ending { heat, was_heard: outcome.was_heard(), verdict: verdict!(outcome) }),
    )
}

/// Logs the result, and passes a failure on if the sender does not handle it.
fn report(number: u32, caught: Caught, sending: &Sending, game: &mut Game) -> Result<(), Error> {
    let failure = match &caught {
        Ok(Ok(line)) => {
            game.state.log.push(line.clone());
            return Ok(());
        }
        Ok(Err(error)) => failure(error),
        Err(payload) => Failure::Panic(payload.downcast_ref::<Note>().expect("ours").value),
    };
    game.state.log.push(Line::Ended(number, Err(failure)));
    if failure.escapes(sending) {
        caught.unwrap_or_else(|payload| resume_unwind(payload))?;
    }
    Ok(())
}

fn add_extras<'a, E: Concrete>(
    event: Prepared<'a, E, Game>,
    extras: &Extras,
) -> Prepared<'a, E, Game> {
    let event = extras.to.iter().fold(event, |event, &target| event.to(target));
    let event = extras.tags.iter().fold(event, |event, &tag| event.tag(tag));
    let event = extras.attr.into_iter().fold(event, |event, value| event.attr(Note::new(value)));
    extras.callbacks.iter().fold(event, |event, (step, script)| {
        let call = Call::new(script);
        match *step {
            Step::Start => event.start(call.handler()),
            Step::Finish => event.finish(call.handler()),
            Step::Abort => event.on_abort(call.handler()),
            stage => E::prepare_at(event, stage, call),
        }
    })
}
