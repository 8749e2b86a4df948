//! Rules 3 and 4: start, the stages and finish, unless an abort cuts them short.
//!
//! Only a step with a guard or a rule is visited by name. The queue leads through the others.

use crate::engine::ErasedEvent;
use crate::engine::state::frame::{Frame, Origin};
use crate::engine::state::queue::CallbackId;
use crate::engine::{Progress, Result};
use crate::event::{OwnStep, Step};
use crate::order::{Position, QueueKey};
use crate::registry::Status;
use crate::trace::Cause;
use crate::{AnyEvent, EventIn, World};

impl<W: World> Frame<'_, W> {
    #[inline]
    pub(super) fn execute(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        let info = self.progress.caller.event;
        if info.has_stage_logic || info.has_outer_rules {
            event.run_own_steps(self)?;
        }
        if !self.progress.has_tasks {
            return Ok(());
        }
        self.run_tasks(event, QueueKey::end_of(Position::FINISH))?;
        if self.progress.has_tasks { self.end_tasks(event) } else { Ok(()) }
    }

    /// Asks the step's guard and runs its rule, each after the tasks that go before it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run_own_step<E: EventIn<W>>(&mut self, event: &mut E, own: OwnStep) -> Result {
        let OwnStep { number, owner, step, position, has_guard, has_rule } = own;
        if has_guard && let Step::Stage(index) = step {
            self.run_tasks(event, QueueKey::start_of(position))?;
            if !self.progress.status.is_aborted() && !event.__guard(owner.id, index, self.world) {
                self.trace_skipped(position);
                self.discard(position, Cause::Skipped);
                return Ok(());
            }
        }
        if !has_rule {
            return Ok(());
        }
        if self.progress.has_tasks {
            self.run_tasks(event, QueueKey::rule_in(position))?;
        }
        if self.progress.allows(position) {
            self.progress.position = position;
            self.progress.caller.origin = Origin::Rule(number);
            self.begin_call(event, None)?;
            let result = event.__rule(owner.id, step, &mut self.access());
            self.end_call(event, result)?;
            self.reroute_if_requested(event)?;
        }
        Ok(())
    }

    /// Runs the tasks whose keys are below `limit`, and those that they queue.
    fn run_tasks(&mut self, event: &mut dyn ErasedEvent<W>, limit: QueueKey) -> Result {
        while let Some(task) = self.engine.scratch.queue.peek(&mut self.progress, self.stack.depth)
        {
            if task.key >= limit || !self.progress.allows(task.key.position()) {
                return Ok(());
            }
            self.progress.next_task += 1;
            self.progress.position = task.key.position();
            self.progress.caller.origin = task.origin;
            match task.callback {
                Some(id) => self.run_callback(event, id)?,
                None => self.run_handler(event)?,
            }
            self.reroute_if_requested(event)?;
        }
        self.engine.scratch.queue.forget(&mut self.progress);
        Ok(())
    }

    /// Rule 6: a queued handler is called only if it is still connected.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_handler(&mut self, event: &mut dyn AnyEvent) -> Result {
        let may_have_changed =
            self.engine.registry.has_status_changes() || self.progress.reroute.has_happened;
        if may_have_changed && self.skip_for(self.late_skip_reason())? || self.skips_call(event)? {
            return Ok(());
        }
        self.call_stored(event)
    }

    /// Why a handler that is due must not be called, if its binding or the route has changed.
    #[cold]
    fn late_skip_reason(&self) -> Option<Cause> {
        let handler = self.progress.handler();
        match self.engine.registry.entry(handler.slot).status() {
            Status::Active => self.is_off_route(handler).then_some(Cause::OffRoute),
            Status::Suspended => Some(Cause::Suspended),
            Status::Disconnected => Some(Cause::Disconnected),
            Status::Removed => Some(Cause::Removed),
            Status::Moved => Some(Cause::Moved),
        }
    }

    #[inline(never)]
    fn run_callback(&mut self, event: &mut dyn AnyEvent, id: CallbackId) -> Result {
        if self.engine.has_leftovers() {
            self.engine.check_backlog(0, &self.stack.sent_by(&self.progress.caller));
        }
        let may_skip =
            self.engine.scratch.timeline.has_removals() || self.progress.reroute.has_happened;
        let cause = if may_skip { self.callback_skip_reason(id) } else { None };
        let mut callback = self.engine.scratch.queue.take_callback(id);
        if self.skip_for(cause)? {
            return Ok(());
        }
        self.begin_call(event, Some(callback.site))?;
        let result = callback.call(event, self);
        self.end_call(event, result)
    }

    /// Rule 6: a callback outlives its binding, but not that binding's target or owner.
    fn callback_skip_reason(&self, id: CallbackId) -> Option<Cause> {
        let (registry, scratch) = (&self.engine.registry, &self.engine.scratch);
        let (handler, queued) =
            (self.progress.caller.origin.handler()?, scratch.queue.callback(id));
        // A removal counts only if it came after the binding arrived where it was last.
        let arrived_at = scratch.timeline.transferred_at(registry.entry(handler.slot).id);
        let since = queued.queued_at.max(arrived_at);
        if registry.ties(handler.slot).any(|tie| scratch.timeline.removed_at(tie) > since) {
            return Some(Cause::Removed);
        }
        (self.is_off_route(handler) && !self.asked_to_reroute(queued.queued_by))
            .then_some(Cause::OffRoute)
    }

    /// Runs what waits for an abort, if there was one, and drops the rest.
    fn end_tasks(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        let status = &self.progress.status;
        if status.is_aborted() {
            let cause = if status.is_replaced() { Cause::Replaced } else { Cause::Aborted };
            self.discard(Position::FINISH, cause);
            self.progress.position = Position::ABORT;
            self.run_tasks(event, QueueKey::end_of(Position::ABORT))?;
        }
        self.engine.scratch.queue.clear(&mut self.progress, self.stack.depth);
        Ok(())
    }

    /// Drops what is queued up to and including `last`.
    pub(crate) fn discard(&mut self, last: Position, cause: Cause) {
        while let Some(&task) = self.engine.scratch.queue.peek(&mut self.progress, self.stack.depth)
            && task.key < QueueKey::end_of(last)
        {
            self.progress.next_task += 1;
            self.progress.caller.origin = task.origin;
            let _callback = task.callback.map(|it| self.engine.scratch.queue.take_callback(it));
            self.engine.trace_not_run(&self.progress.caller, task.key.position(), cause);
        }
    }
}

impl<T> Progress<T> {
    /// Whether anything may run in `position`. An abort makes the running step the last, and a
    /// replacement ends even that step.
    #[inline]
    fn allows(&self, position: Position) -> bool {
        !self.status.is_aborted()
            || position == self.position
                && (position == Position::ABORT || !self.status.is_replaced())
    }

    /// When the running code runs. A reroute collects again in the middle of a step.
    pub(crate) fn phase(&self) -> Position {
        if self.is_collecting { Position::COLLECT } else { self.position }
    }
}
