//! An event's life, and the steps in which it executes.

use std::cmp::Reverse;
use std::mem;
use std::sync::Arc;

use super::flight::{Caller, Flight, Task};
use super::{Model, Result};
use crate::kinds::Step;
use crate::program::{Key, Script};
use crate::state::{Ending, Failure};

impl Model {
    pub(super) fn resolve(&mut self, mut flight: Flight) -> Result<Ending> {
        self.check_halt()?;
        if self.in_flight.len() == self.state.size.nesting {
            self.work.units += 1;
            return Err(Failure::Nesting);
        }
        self.work.units += flight.queue.len();
        self.work.possible_refusals += flight.queue.len();
        self.add_rules(&mut flight);

        let deferred_before = Vec::from_iter(self.deferred.iter().map(|it| it.number));
        self.in_flight.push(flight);
        let mut result = self.collect().and_then(|()| self.execute());
        let flight = self.in_flight.pop().expect("it was pushed above");
        if self.in_flight.is_empty()
            && let Some(halt) = self.halt.take()
            && !matches!(result, Err(Failure::Panic(_)))
        {
            result = Err(halt);
        }
        if result.is_err() {
            self.deferred.retain(|it| deferred_before.contains(&it.number));
        }
        result.map(|()| flight.ending())
    }

    /// Queues the event's rules, ahead of `prepare`'s callbacks.
    fn add_rules(&self, flight: &mut Flight) {
        let prepared = mem::take(&mut flight.queue);
        for &owner in flight.kind.lineage() {
            for &step in owner.ruled_steps() {
                flight.push(step, Caller::unbound(owner), Some(self.code.rule(owner, step)));
            }
        }
        flight.queue.extend(prepared);
    }

    /// Each step runs at most once, so what is queued for a past one is simply left behind.
    pub(super) fn queue(&mut self, step: Step, caller: Caller, callback: Option<Arc<Script>>) {
        self.work.units += 1;
        self.work.possible_refusals += 1;
        self.event().push(step, caller, callback);
    }

    pub(super) fn order_by(&mut self, key: Key) {
        self.work.may_cost_more = true;
        let event = self.in_flight.last_mut().expect("an event is in flight");
        event.is_ordered = true;
        event.queue.sort_by_key(|task| {
            task.caller.binding().map(|index| key.of(index, self.bindings[index].holder()))
        });
    }

    /// Rules 3 and 4.
    fn execute(&mut self) -> Result {
        for step in [Step::Start].into_iter().chain(self.event().kind.stages()) {
            if !self.event().verdict.aborted && self.guard(step) {
                self.run_step(step)?;
            }
        }
        let last = if self.event().verdict.aborted { Step::Abort } else { Step::Finish };
        self.run_step(last)
    }

    fn guard(&mut self, step: Step) -> bool {
        step.guarded_by().is_none_or(|owner| {
            let heat = *self.event().heat(Some(owner));
            self.state.allows(step as u32, heat)
        })
    }

    fn run_step(&mut self, step: Step) -> Result {
        self.event().step = Some(step);
        while step == Step::Abort || !self.event().verdict.replaced {
            let queue = &mut self.event().queue;
            let due = (0..queue.len()).filter(|&index| queue[index].step == step);
            let Some(next) = due.min_by_key(|&index| Reverse(queue[index].caller.priority)) else {
                break;
            };
            let task = queue.remove(next);
            if task.ignores_route || self.is_on_route(&task) {
                match task.callback {
                    Some(script) => _ = self.call(task.caller, &script, None)?,
                    None => _ = self.call_handler(task.caller)?,
                }
                self.check_halt()?;
                self.reroute_if_wanted()?;
            }
        }
        Ok(())
    }

    fn is_on_route(&mut self, Task { caller, .. }: &Task) -> bool {
        let (Some((index, nth)), Some(target)) = (caller.handler, caller.target) else {
            return true;
        };
        if self.bindings[index].has(nth, |it| it.direct) {
            self.event().is_direct(caller.target)
        } else {
            self.event().place_on_route(target).is_some()
        }
    }
}
