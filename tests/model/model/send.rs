//! The ways to send an event: now, later, or in place of another.

use super::flight::{Caller, Flight};
use super::{Model, Result};
use crate::kinds::Step;
use crate::program::{End, Sending};
use crate::state::{Ending, Line};

impl Model {
    pub(super) fn send(&mut self, sending: &Sending) -> Result {
        let Some(number) = self.state.next_event() else { return Ok(()) };
        let result = self.resolve_all(Flight::prepared(number, sending));
        self.report(number, result, sending)
    }

    pub(super) fn defer(&mut self, sending: &Sending, end: End) -> Result {
        let Some(number) = self.state.next_event() else { return Ok(()) };
        let flight = Flight::prepared(number, sending);
        if !self.in_flight.is_empty() {
            self.put_off(flight, end);
        } else if let failure @ Err(_) = self.resolve_all(flight) {
            return self.report(number, failure, sending);
        }
        self.state.log.push(Line::Deferred(number));
        Ok(())
    }

    pub(super) fn put_off(&mut self, flight: Flight, end: End) {
        self.work.units += 1;
        match end {
            End::Back => self.deferred.push_back(flight),
            End::Front => self.deferred.push_front(flight),
        }
    }

    pub(super) fn replace(&mut self, caller: Caller, sending: &Sending) -> Result {
        let Some(number) = self.state.next_event() else { return Ok(()) };
        let mut flight = Flight::prepared(number, sending);
        let replacer =
            caller.handler.map(|(index, nth)| (index, self.bindings[index].handlers[nth].method));

        let replaced = self.event();
        if replaced.call.was_aborted {
            flight.verdict.aborted = true;
            return self.report(number, Ok(flight.ending()), sending);
        }
        if replaced.step != Some(Step::Finish) {
            replaced.verdict.aborted = true;
            replaced.verdict.replaced = true;
        }
        flight.replacers = replaced.replacers.iter().copied().chain(replacer).collect();
        let result = self.resolve(flight);
        self.report(number, result, sending)
    }

    /// Rules 8 and 9.
    fn resolve_all(&mut self, flight: Flight) -> Result<Ending> {
        let mut result = self.resolve(flight);
        while self.in_flight.is_empty()
            && let Some(deferred) = self.deferred.pop_front()
        {
            if let Err(failure) = self.resolve(deferred) {
                self.deferred.clear();
                result = Err(failure);
            }
        }
        result
    }

    fn report(&mut self, number: u32, result: Result<Ending>, sending: &Sending) -> Result {
        self.state.log.push(Line::Ended(number, result.clone()));
        result.err().filter(|failure| failure.escapes(sending)).map_or(Ok(()), Err)
    }
}
