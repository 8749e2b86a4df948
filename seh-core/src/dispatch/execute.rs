//! Rules 3 and 4: start, the stages and finish, unless an abort cuts them short.

use super::origin::Running;
use super::queue::Task;
use super::rank::Urgency;
use super::{Flight, Position};
use crate::event::{ErasedEvent, Step};
use crate::trace::Cause;
use crate::{AnyEvent, EventInfo, Result, World};

impl<W: World> Flight<'_, W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn execute(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        let has_work = self.progress.info.has_logic || self.progress.due != Urgency::NOTHING;
        if has_work { self.execute_steps(event) } else { Ok(()) }
    }

    #[inline(never)]
    fn execute_steps(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        let info = self.progress.info;
        self.hub.scratch.queue.ranks.sort(self.progress.queue);
        if !self.progress.verdict.is_aborted() {
            self.outer_step(event, Position::START, Step::Start)?;
        }
        self.stages(event, info, 0)?;
        if self.progress.verdict.is_aborted() {
            self.discard(Position::FINISH, Cause::Aborted);
            self.progress.position = Some(Position::ABORT);
            self.run_queued(event, Position::ABORT, i32::MIN)?;
        } else {
            self.outer_step(event, Position::FINISH, Step::Finish)?;
        }
        self.hub.scratch.queue.truncate(self.progress.queue);
        Ok(())
    }

    /// Runs `owner`'s stages, its parents' first, after `passed` others.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stages(
        &mut self,
        event: &mut dyn ErasedEvent<W>,
        owner: &'static EventInfo,
        passed: u32,
    ) -> Result {
        if owner.inherited_stages > 0 {
            self.inherited_stages(event, owner, passed)?;
        }
        for (stage, number) in owner.stages().iter().zip(0..) {
            let position = Position::stage(passed + owner.inherited_stages + u32::from(number));
            if self.progress.verdict.is_aborted() {
                break;
            }
            if stage.guarded && !event.guard(owner, number, self.world) {
                self.skip(position);
                continue;
            }
            self.progress.position = Some(position);
            if let Some(name) = &stage.rule {
                // A rule has priority 0 and wins ties.
                self.run_queued(event, position, 1)?;
                self.call_rule(event, owner, Step::Stage(number), name)?;
            }
            self.run_queued(event, position, i32::MIN)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn inherited_stages(
        &mut self,
        event: &mut dyn ErasedEvent<W>,
        heir: &EventInfo,
        mut passed: u32,
    ) -> Result {
        for parent in heir.parents() {
            self.stages(event, parent, passed)?;
            passed += parent.stage_count;
        }
        Ok(())
    }

    /// Start or finish, where each ancestor may have a rule.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn outer_step(
        &mut self,
        event: &mut dyn ErasedEvent<W>,
        position: Position,
        step: Step,
    ) -> Result {
        self.progress.position = Some(position);
        if self.progress.info.has_outer_rules {
            self.run_queued(event, position, 1)?;
            self.call_outer_rules(event, self.progress.info, step)?;
        }
        self.run_queued(event, position, i32::MIN)
    }

    fn call_outer_rules(
        &mut self,
        event: &mut dyn ErasedEvent<W>,
        owner: &'static EventInfo,
        step: Step,
    ) -> Result {
        for parent in owner.parents().iter().filter(|parent| parent.has_outer_rules) {
            self.call_outer_rules(event, parent, step)?;
        }
        let rule = if step == Step::Start {
            &owner.declared.start_rule
        } else {
            &owner.declared.finish_rule
        };
        rule.as_ref().map_or(Ok(()), |name| self.call_rule(event, owner, step, name))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call_rule(
        &mut self,
        event: &mut dyn ErasedEvent<W>,
        owner: &EventInfo,
        step: Step,
        name: &'static &'static str,
    ) -> Result {
        self.progress.running = Running::Rule(owner.declared.site, name);
        self.call(event, None, |event, flight| event.rule(owner, step, flight))
    }

    /// Runs what is queued for `position` with at least `priority`, and what that queues there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_queued(
        &mut self,
        event: &mut dyn ErasedEvent<W>,
        position: Position,
        priority: i32,
    ) -> Result {
        while self.progress.due >= Urgency::new(position, priority) {
            self.run_next(event, position)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn run_next(&mut self, event: &mut dyn AnyEvent, position: Position) -> Result {
        let mut task = None;
        let removals = self.hub.scratch.queue.pop(&mut self.progress, &mut task);
        let origin = || self.hub.origin(self.nest, &self.progress);
        match task.as_mut().expect("a task is taken once") {
            _ if removals
                .is_some_and(|since| self.hub.scratch.queue.was_removed(&origin(), since)) =>
            {
                self.note_not_run(Some(position), Cause::Removed)
            }
            Task::Callback(callback, site) => {
                self.call(event, Some(*site), |event, flight| callback.call(event, flight))?;
            }
            &mut Task::Entry(place, binding) => {
                match self.hub.table.entries.get(self.nest.index, place, binding) {
                    Some((entry, code)) => _ = self.call_entry(event, &entry, &code)?,
                    None => self.note_not_run(Some(position), Cause::Disconnected),
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn skip(&mut self, position: Position) {
        if let Some(recorder) = &mut self.hub.recorder {
            recorder.skipped(position.label(self.progress.info));
        }
        self.discard(position, Cause::Skipped);
    }

    /// Drops what is queued up to and including `last`.
    pub(super) fn discard(&mut self, last: Position, cause: Cause) {
        while self.progress.due >= Urgency::new(last, i32::MIN) {
            let position = self.progress.due.position();
            self.hub.scratch.queue.pop(&mut self.progress, &mut None);
            self.note_not_run(Some(position), cause);
        }
    }
}
