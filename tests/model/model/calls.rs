//! Calls a handler, rule or callback, and does what its script says.

use std::sync::Arc;

use seh::Recovery;

use super::flight::{Call, Caller, Flight};
use super::{Model, Result};
use crate::kinds::Step;
use crate::program::*;
use crate::state::{Failure, Line, Sight};

impl Model {
    /// Rules 6 and 7. Returns whether it was called.
    pub(super) fn call_handler(&mut self, caller: Caller) -> Result<bool> {
        let (index, nth) = caller.handler.expect("a handler has a binding");
        let bound = self.bindings[index].clone();
        let handler = &bound.handlers[nth];
        if !bound.is_connected || bound.suspensions > 0 || self.event().moved.contains(&index) {
            return Ok(false);
        }

        let holder = bound.holder();
        let salt = handler.only_if.and_then(|condition| match condition {
            Condition::Event(salt) => Some(salt),
            Condition::Holder => Some(holder? as u32),
            // It cannot be asked, so the call goes ahead and fails.
            Condition::Charge if bound.is_lent => None,
            Condition::Charge => Some(bound.charge + holder? as u32),
        });
        let heat = *self.event().heat(caller.view);
        if salt.is_some_and(|salt| !self.state.allows(salt, heat)) {
            self.work.refusals += 1;
            return Ok(false);
        }
        if bound.is_lent || handler.exclusive && bound.readers > 0 {
            self.work.units += 1;
            return Err(Failure::Reentered);
        }

        self.event().was_heard = true;
        if bound.has(nth, |it| it.once) {
            self.disconnect(Some(index));
        }
        match bound.spec.body {
            Body::Closure { ref script, .. } => _ = self.call(caller, script, None)?,
            Body::Listener { species, .. } => {
                let script = self.code.method(species, handler.method);
                self.call_method(caller, index, handler.exclusive, &script)?;
            }
        }
        self.check_halt().map(|()| true)
    }

    fn call_method(
        &mut self,
        caller: Caller,
        index: usize,
        exclusive: bool,
        script: &Script,
    ) -> Result {
        let bound = &mut self.bindings[index];
        bound.is_lent = exclusive;
        bound.readers += u32::from(!exclusive);
        bound.charge += u32::from(exclusive);
        let listener = bound.holder().map(|holder| (holder, bound.charge));

        let result = self.call(caller, script, listener);

        let bound = &mut self.bindings[index];
        bound.is_lent = false;
        bound.readers -= u32::from(!exclusive);
        bound.charge += u32::from(exclusive && result == Ok(true));
        result.map(drop)
    }

    /// Returns whether the script ran to its end, which it has not if the world had to recover.
    pub(super) fn call(
        &mut self,
        caller: Caller,
        script: &Script,
        listener: Option<(Id, u32)>,
    ) -> Result<bool> {
        self.work.units += 1;
        let is_bound = caller.binding().is_some_and(|index| self.bindings[index].is_connected);
        let holder = caller.binding().and_then(|index| self.bindings[index].holder());
        let event = self.event();
        event.call = Call { was_aborted: event.verdict.aborted, has_rerouted: false };
        let first_task = event.tasks_queued;
        let sight = Sight {
            event: event.number,
            script: script.id,
            heat: *event.heat(caller.view),
            binding: caller.binding(),
            is_bound,
            listener,
            target: caller.target,
            holder,
            source: event.source,
            direct: event.is_direct(caller.target),
            tags: TAGS.into_iter().filter(|tag| event.has_tag(tag)).collect(),
            verdict: event.verdict,
        };
        self.state.log.push(Line::Called(sight));
        let has_finished = self.run_script(caller, script)?;

        let event = self.event();
        if event.call.has_rerouted {
            event.wants_reroute = true;
            let own = event.queue.iter_mut().filter(|task| task.number >= first_task);
            own.for_each(|task| task.ignores_route = true);
        }
        Ok(has_finished)
    }

    fn run_script(&mut self, caller: Caller, script: &Script) -> Result<bool> {
        for action in &script.actions {
            match *action {
                Action::Fail(code) if self.recovers(caller, code) => return Ok(false),
                _ => self.act(caller, action)?,
            }
        }
        Ok(true)
    }

    /// The world is asked only about a binding's own error, and only if the dispatch can go on.
    fn recovers(&mut self, caller: Caller, code: u32) -> bool {
        let Some(index) = caller.binding().filter(|_| self.halt.is_none()) else { return false };
        let recovery = self.state.recover(code, index, self.bindings[index].holder());
        self.disconnect(Some(index).filter(|_| recovery == Recovery::Disconnect));
        recovery != Recovery::Fail
    }

    fn act(&mut self, caller: Caller, action: &Action) -> Result {
        let event = self.event();
        match *action {
            Action::Do(ref command) => self.command(command)?,
            Action::Queue(step, ref script) => self.queue(step, caller, Some(Arc::clone(script))),
            Action::Defer(ref fields, end) => {
                if let Some(number) = self.state.next_event() {
                    self.put_off(Flight::new(number, fields), end);
                }
            }
            Action::Replace(ref sending) => self.replace(caller, sending)?,
            Action::Aim(at) => event.aim(caller.view, at),
            Action::Reroute if event.step == Some(Step::Abort) => {}
            Action::Reroute => event.call.has_rerouted = true,
            Action::OrderBy(key) => self.order_by(key),
            Action::Abort | Action::AbortWith(_) if event.step == Some(Step::Finish) => {}
            Action::Abort => event.verdict.aborted = true,
            Action::AbortWith(reason) => {
                event.verdict.aborted = true;
                event.verdict.reason.get_or_insert(reason);
            }
            Action::Stop => event.verdict.stopped |= event.is_collecting,
            Action::DisconnectSelf => self.disconnect(caller.binding()),
            Action::TransferSelf(to) => {
                if let Some(own) = caller.binding().filter(|&it| self.bindings[it].is_connected) {
                    self.transfer(own, to);
                }
            }
            Action::AddTag(tag) => event.added_tags.push(tag),
            Action::SetAttr(value) => event.verdict.attr = Some(value),
            Action::TakeAttr => event.verdict.attr = None,
            Action::Heat => *event.heat(caller.view) += 1,
            Action::Fail(code) => return Err(Failure::Error(code)),
            Action::Panic(code) => return Err(Failure::Panic(code)),
        }
        Ok(())
    }
}
