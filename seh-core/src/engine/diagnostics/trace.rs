//! The one seam between the engine's steps and a trace. Each method does nothing if none is running.

use crate::chain::{Actor, Site};
use crate::engine::state::frame::{Caller, Frame, Origin};
use crate::engine::state::queue::Task;
use crate::engine::{Engine, Progress, Registry};
use crate::order::Position;
use crate::trace::{Cause, Turn, text};
use crate::{AnyEvent, Error, World};

impl<W: World> Frame<'_, W> {
    #[inline]
    pub(crate) fn trace_begin(&mut self, event: &dyn AnyEvent) {
        let Progress { source, caller, .. } = &self.progress;
        self.engine.tracer.record(|recorder| {
            recorder.begin_event(event, source.as_ref().map(|source| source as _), caller.sent_at);
        });
    }

    #[inline]
    pub(crate) fn trace_route(&mut self) {
        let Engine { tracer, scratch, .. } = self.engine;
        let Progress { route, status, .. } = &self.progress;
        tracer.record(|recorder| recorder.route(&scratch.routes[route.range()], status.tags()));
    }

    #[inline]
    pub(crate) fn trace_collected(&mut self) {
        let (Engine { tracer, scratch, .. }, event) = (&mut *self.engine, &self.progress);
        tracer.record(|recorder| {
            let mut waiting = scratch.queue.waiting(event).iter();
            if !event.status.was_heard() && waiting.all(|it| it.origin.handler().is_none()) {
                recorder.nothing_matched();
            }
        });
    }

    /// `queued_at` is where a callback was queued.
    #[inline]
    pub(crate) fn trace_call(&mut self, event: &dyn AnyEvent, queued_at: Option<Site>) {
        let (Engine { tracer, registry, .. }, progress) = (&mut *self.engine, &self.progress);
        tracer.record(|recorder| {
            let caller = &progress.caller;
            let turn = || caller.describe(&caller.origin, progress.phase(), registry);
            recorder.begin_call(turn, queued_at, event);
        });
    }

    #[inline]
    pub(crate) fn trace_return(&mut self, event: &dyn AnyEvent) {
        self.engine.tracer.record(|recorder| recorder.end_call(event));
    }

    pub(crate) fn trace_skipped(&mut self, position: Position) {
        let event = self.progress.caller.event;
        self.engine.tracer.record(|recorder| recorder.skipped(position.phase(event)));
    }

    #[inline]
    pub(crate) fn trace_success(&mut self) {
        self.engine.tracer.record(|recorder| recorder.end_event(None));
    }

    pub(crate) fn trace_failure(&mut self, error: &Error) {
        if self.engine.tracer.is_on() && !self.engine.budget.is_halted() {
            self.engine.scratch.queue.gather(&mut self.progress, self.stack.depth);
            self.discard(Position::FINISH, Cause::Failed);
        }
        self.engine.tracer.record(|recorder| recorder.end_event(Some(error)));
    }

    /// Closes the event if a panic has left it open.
    pub(crate) fn trace_unwinding(&mut self) {
        self.engine.tracer.record(|recorder| recorder.unwind(self.stack.depth as usize));
    }
}

impl<W: World> Engine<W> {
    /// The running code, or what it queued for `position`, will not run.
    #[inline]
    pub(crate) fn trace_not_run(&mut self, caller: &Caller, position: Position, cause: Cause) {
        self.tracer.record(|recorder| {
            recorder.not_run(|| caller.describe(&caller.origin, position, &self.registry), cause);
        });
    }

    pub(crate) fn trace_order(&mut self, event: &Progress<W::Target>) {
        let turn =
            |task: &Task| event.caller.describe(&task.origin, task.key.position(), &self.registry);
        self.tracer.record(|it| it.ordered(self.scratch.queue.waiting(event).iter().map(turn)));
    }
}

impl Caller {
    /// How a trace shows the turn of `origin` at `position` of this caller's event.
    pub(crate) fn describe<W: World>(
        &self,
        origin: &Origin,
        position: Position,
        registry: &Registry<W>,
    ) -> Turn {
        let actor = self.actor(origin, registry);
        let (name, target) = match actor {
            Actor::Method(..) => (None, origin.target(registry).or(origin.holder(registry))),
            _ => {
                let slot = origin.binding(registry).and_then(|binding| registry.slot(binding));
                let options = slot.and_then(|slot| registry.options(slot));
                let name = options.and_then(|it| it.key.as_ref().or(it.setup.as_ref()));
                (name, origin.target(registry))
            }
        };
        Turn {
            handler: match name {
                Some(name) => text(format_args!("{name:?} at {actor}")),
                None => text(format_args!("{actor}")),
            },
            target: target.map(|target| text(format_args!("{target:?}"))),
            phase: position.phase(self.event),
            priority: origin.priority(),
        }
    }
}
