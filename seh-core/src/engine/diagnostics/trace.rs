//! The one seam between the engine's steps and a trace. Each method does nothing if none is running.

use alloc::string::String;

use crate::chain::{Actor, Line, Site};
use crate::engine::state::frame::{Caller, Frame, Origin};
use crate::engine::state::queue::Task;
use crate::engine::{Engine, Progress, Registry};
use crate::order::Position;
use crate::registry::Slot;
use crate::trace::{Cause, Change, Record, Turn, text};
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
        let waiting = self.scratch.queue.waiting(event);
        self.tracer.record(|it| it.ordered(event.caller.describe_all(waiting, &self.registry)));
    }

    /// The running code has changed the binding in `slot`.
    #[inline]
    pub(crate) fn trace_binding(
        &mut self,
        change: Change,
        slot: impl FnOnce(&Registry<W>) -> Option<Slot>,
    ) {
        let registry = &self.registry;
        self.tracer.record(|recorder| {
            if let Some(slot) = slot(registry).filter(|_| registry.is_lent()) {
                recorder.binding(|| Record::Binding {
                    change,
                    binding: registry.entry(slot).id,
                    name: binding_name(slot, registry),
                    holder: registry.holder(slot).map(|holder| text(format_args!("{holder:?}"))),
                });
            }
        });
    }
}

/// A listener's type, or where a closure was bound, after any key or set-up name.
pub(crate) fn binding_name<W: World>(slot: Slot, registry: &Registry<W>) -> String {
    let (data, site) = (registry.data_of(slot), Line(registry.entry(slot).site));
    match (data.and_then(|data| data.options.name()), data.and_then(|data| data.names)) {
        (Some(name), Some(names)) => text(format_args!("{name:?} ({})", names.name())),
        (Some(name), None) => text(format_args!("{name:?} at {site}")),
        (None, Some(names)) => text(format_args!("{}", names.name())),
        (None, None) => text(format_args!("{site}")),
    }
}

impl Caller {
    pub(crate) fn describe_all<W: World>(
        &self,
        tasks: &[Task],
        registry: &Registry<W>,
    ) -> impl ExactSizeIterator<Item = Turn> {
        tasks.iter().map(|task| self.describe(&task.origin, task.key.position(), registry))
    }

    /// How a trace shows the turn of `origin` at `position` of this caller's event.
    pub(crate) fn describe<W: World>(
        &self,
        origin: &Origin,
        position: Position,
        registry: &Registry<W>,
    ) -> Turn {
        let actor = self.actor(origin, registry);
        let options = origin.handler().and_then(|it| Some(&registry.data_of(it.slot)?.options));
        let (name, word, target) = match actor {
            Actor::Method(..) => {
                let target = origin.target(registry).or(origin.holder(registry));
                (options.and_then(|options| options.key()), "in", target)
            }
            _ => {
                let is_live =
                    origin.binding(registry).is_some_and(|it| registry.slot(it).is_some());
                (
                    options.filter(|_| is_live).and_then(|it| it.name()),
                    "at",
                    origin.target(registry),
                )
            }
        };
        Turn {
            handler: match name {
                Some(name) => text(format_args!("{name:?} {word} {actor}")),
                None => text(format_args!("{actor}")),
            },
            target: target.map(|target| text(format_args!("{target:?}"))),
            phase: position.phase(self.event),
            priority: origin.priority(),
        }
    }
}
