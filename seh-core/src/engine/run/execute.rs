//! Rules 3 and 4: start, the stages and finish, unless an abort cuts them short.
//!
//! Only a step with a guard or a rule is visited by name. The queue leads through the others.

use core::hint::cold_path;

use crate::engine::state::frame::Origin;
use crate::engine::{Frame, FrameFlags, Progress, Result};
use crate::event::{ErasedEvent, Step};
use crate::order::{Position, QueueKey};
use crate::registry::{DataKey, Flags, HandlerRef, Status};
use crate::trace::Cause;
use crate::{AnyEvent, EventIn, EventInfo, World};

impl<W: World> Frame<'_, W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn execute<E: EventIn<W>>(&mut self, event: &mut E) -> Result {
        if const { E::INFO.has_outer_rules } {
            self.outer_rules(event, E::INFO, Step::Start, &mut 0)?;
        }
        if const { E::INFO.has_stage_logic } {
            for nth in 0..E::INFO.stage_count {
                self.stage(event, nth)?;
            }
        }
        if const { E::INFO.has_outer_rules } {
            self.outer_rules(event, E::INFO, Step::Finish, &mut 0)?;
        }
        if !self.progress.has_tasks {
            return Ok(());
        }
        self.run_tasks(event, QueueKey::end_of(Position::FINISH))?;
        if self.progress.has_tasks { self.end_tasks(event) } else { Ok(()) }
    }

    /// Asks the guard and runs the rule of the `nth` stage, each after the tasks that go before it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stage<E: EventIn<W>>(&mut self, event: &mut E, nth: u32) -> Result {
        let ((owner, number), position) = (E::INFO.nth_stage(nth), Position::stage(nth));
        let stage = &owner.stages()[usize::from(number)];
        if stage.guarded {
            self.run_tasks(event, QueueKey::start_of(position))?;
            if !self.progress.status.is_aborted() && !event.__guard(owner.id, number, self.world) {
                self.skip(position);
                return Ok(());
            }
        }
        if stage.rule.is_some() {
            self.rule(event, (owner, Step::Stage(number)), position, 0)?;
        }
        Ok(())
    }

    /// Runs the rules that `owner` and its ancestors have for start or finish, ancestors' first, and
    /// counts them in `nth`.
    fn outer_rules<E: EventIn<W>>(
        &mut self,
        event: &mut E,
        owner: &'static EventInfo,
        step: Step,
        nth: &mut u32,
    ) -> Result {
        for parent in owner.parents().iter().filter(|parent| parent.has_outer_rules) {
            self.outer_rules(event, parent, step, nth)?;
        }
        if owner.rule_name(step).is_some() {
            self.rule(event, (owner, step), Position::of(step, owner, E::INFO), *nth)?;
            *nth += 1;
        }
        Ok(())
    }

    /// Runs `owner`'s rule for `step`, which is the `nth` rule in `position`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rule<E: EventIn<W>>(
        &mut self,
        event: &mut E,
        (owner, step): (&EventInfo, Step),
        position: Position,
        nth: u32,
    ) -> Result {
        self.run_tasks(event, QueueKey::rule_in(position))?;
        if !self.progress.allows(position) {
            return Ok(());
        }
        self.progress.position = position;
        self.progress.caller.origin = Origin::rule(position, nth);
        self.begin_call(event, None)?;
        let result = self.lend(|access| event.__rule(owner.id, step, access));
        self.end_call(event, result)?;
        self.reroute_if_requested(event)
    }

    /// Runs the tasks whose keys are below `limit`, and those that they queue.
    #[inline(always)]
    fn run_tasks(&mut self, event: &mut dyn ErasedEvent<W>, limit: QueueKey) -> Result {
        let may_have_due = self.progress.has_tasks
            && self.engine.scratch.queue.may_have_due(&self.progress, limit);
        if may_have_due {
            self.run_due(event, limit)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn run_due(&mut self, event: &mut dyn ErasedEvent<W>, limit: QueueKey) -> Result {
        while let Some(task) = self.engine.scratch.queue.peek(&mut self.progress, self.stack.depth)
        {
            if task.key >= limit || !self.progress.allows(task.key.position()) {
                return Ok(());
            }
            let HandlerRef { data, flags, .. } = task.origin.turn;
            self.progress.next_task += 1;
            self.progress.position = task.key.position();
            self.progress.caller.origin = task.origin;
            match task.callback() {
                Some(number) => self.run_callback(event, number)?,
                None => self.run_handler(event, data, flags)?,
            }
            self.reroute_if_requested(event)?;
        }
        self.engine.scratch.queue.forget(&mut self.progress);
        Ok(())
    }

    /// Rule 6: a queued handler is called only if it is still connected.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_handler(&mut self, event: &mut dyn AnyEvent, data: DataKey, flags: Flags) -> Result {
        let has_changed = !self.engine.registry.is_all_active()
            || self.progress.flags.contains(FrameFlags::REROUTED);
        if has_changed && let Some(cause) = self.late_skip_reason() {
            return self.refuse(self.progress.position, cause);
        }
        if flags.contains(Flags::TESTED) && !self.passes_tests(event) {
            return self.refuse(self.progress.position, Cause::OnlyIf);
        }
        self.call_stored(event, data, flags)
    }

    /// Why the handler that is due must not be called, if its binding or the route has changed.
    #[cold]
    fn late_skip_reason(&self) -> Option<Cause> {
        let turn = self.progress.turn();
        match self.engine.registry.status(turn.slot) {
            Status::Active => self.is_off_route(turn).then_some(Cause::OffRoute),
            Status::Suspended => Some(Cause::Suspended),
            Status::Disconnected => Some(Cause::Disconnected),
            Status::Removed => Some(Cause::Removed),
            Status::Moved => Some(Cause::Moved),
        }
    }

    /// Rule 6: a callback outlives its binding, but not that binding's target or owner.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_callback(&mut self, event: &mut dyn AnyEvent, number: usize) -> Result {
        let queue = &mut self.engine.scratch.queue;
        self.progress.callback_began = queue.clock;
        let may_refuse = queue.has_removals() || self.progress.flags.contains(FrameFlags::REROUTED);
        if may_refuse && let Some(cause) = self.callback_skip_reason(number) {
            let _callback = self.engine.scratch.queue.take_callback(number);
            return self.refuse(self.progress.position, cause);
        }
        let mut callback = self.engine.scratch.queue.take_callback(number);
        self.begin_call(event, Some(callback.site))?;
        let result = callback.call(event, self);
        self.end_call(event, result)
    }

    #[cold]
    fn callback_skip_reason(&self, number: usize) -> Option<Cause> {
        let queued = &self.engine.scratch.queue.callbacks[number];
        let turn = self.progress.caller.origin.turn()?;
        let was_removed = |target| self.engine.scratch.queue.was_removed(target, queued.time);
        // One that is still bound has outlived every removal, wherever it has moved since.
        let registry = &self.engine.registry;
        if registry.slot(registry.entry(turn.slot).id).is_none()
            && registry.ties(turn.slot).any(was_removed)
        {
            return Some(Cause::Removed);
        }
        (self.is_off_route(turn) && !queued.ignores_route).then_some(Cause::OffRoute)
    }

    /// Runs what waits for an abort, if there was one, and drops the rest.
    #[inline(never)]
    fn end_tasks(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        if self.progress.status.is_aborted() {
            let is_replaced = self.progress.status.is_replaced();
            self.discard(
                Position::FINISH,
                if is_replaced { Cause::Replaced } else { Cause::Aborted },
            );
            self.progress.position = Position::ABORT;
            self.run_tasks(event, QueueKey::end_of(Position::ABORT))?;
        }
        self.engine.scratch.queue.clear(&mut self.progress, self.stack.depth);
        Ok(())
    }

    fn skip(&mut self, position: Position) {
        let event = self.progress.caller.event;
        self.engine.trace(|recorder| recorder.skipped(position.phase(event)));
        self.discard(position, Cause::Skipped);
    }

    /// Drops what is queued up to and including `last`.
    pub(crate) fn discard(&mut self, last: Position, cause: Cause) {
        while let Some(&task) = self.engine.scratch.queue.peek(&mut self.progress, self.stack.depth)
            && task.key < QueueKey::end_of(last)
        {
            self.progress.next_task += 1;
            self.progress.caller.origin = task.origin;
            let _callback = task.callback().map(|it| self.engine.scratch.queue.take_callback(it));
            self.trace_not_run(task.key.position(), cause);
        }
    }
}

/// The owner and the name of the rule that an [`Origin::rule`] stands for.
pub(crate) fn find_rule(
    event: &'static EventInfo,
    position: Position,
    mut nth: u32,
) -> Option<(&'static EventInfo, &'static &'static str)> {
    /// Counts `nth` down in the order of `outer_rules`. Each `defer` asks, so it must not allocate.
    fn outer(owner: &'static EventInfo, step: Step, nth: &mut u32) -> Option<&'static EventInfo> {
        owner.parents().iter().find_map(|parent| outer(parent, step, nth)).or_else(|| {
            owner.rule_name(step)?;
            let is_it = *nth == 0;
            *nth = nth.saturating_sub(1);
            is_it.then_some(owner)
        })
    }
    let (owner, step) = match position.step(event)? {
        stage @ (_, Step::Stage(_)) => stage,
        (_, step) => (outer(event, step, &mut nth)?, step),
    };
    Some((owner, owner.rule_name(step)?))
}

impl<T> Progress<T> {
    /// Whether anything may run in `position`. An abort makes the running step the last, and a
    /// replacement ends even that.
    #[inline]
    fn allows(&self, position: Position) -> bool {
        if !self.status.is_aborted() {
            return true;
        }
        cold_path();
        position == self.position && (position == Position::ABORT || !self.status.is_replaced())
    }
}
