//! Says who was running: to an error's chain, and to the trace.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ptr;

use crate::chain::{Actor, Link, Site};
use crate::engine::run::execute::find_rule;
use crate::engine::state::frame::{Caller, Origin};
use crate::engine::state::queue::Task;
use crate::engine::{Engine, Frame, FrameFlags, Progress, Registry, Stack};
use crate::error::BoxError;
use crate::order::Position;
use crate::trace::{self, Cause, Recorder, text};
use crate::{AnyEvent, Chain, Error, World};

/// Errors.
impl<W: World> Engine<W> {
    pub(crate) fn link(&self, caller: &Caller) -> Link {
        Link { event: caller.event, actor: actor(&self.registry, &caller.origin, caller) }
    }

    /// What led to the code that sends from `stack`, itself included.
    pub(crate) fn chain(&self, stack: &Stack<'_, W>) -> Chain {
        let mut links = Vec::with_capacity(stack.depth as usize);
        stack.senders().for_each(|caller| links.push(self.link(caller)));
        let in_flight = links.len();
        for deferrer in self.scratch.deferred.recent_senders().rev() {
            if !links[..in_flight].contains(&deferrer) {
                links.push(deferrer);
            }
        }
        links.reverse();
        Chain(Arc::new(links))
    }

    pub(crate) fn trace(&mut self, note: impl FnOnce(&mut Recorder)) {
        if let Some(recorder) = &mut self.recorder {
            note(recorder);
        }
    }
}

impl<W: World> Frame<'_, W> {
    /// What led to the running code, itself included.
    pub(crate) fn chain(&self) -> Chain {
        self.engine.chain(&self.stack.sent_by(&self.progress.caller))
    }

    /// Takes the error that the running code returned. If it is that code's own, this becomes the
    /// hub's last failure.
    #[cold]
    #[inline(never)]
    pub(crate) fn blame(&mut self, error: BoxError) -> Box<Error> {
        let is_passed_on = error.is::<Error>();
        let error = Error::recover(error);
        if let Error::Handler(cause) = &*error {
            // One that is passed on may still be new, if it comes from another hub.
            let address = Some(ptr::from_ref(&**cause).addr());
            if !is_passed_on || self.engine.scratch.failure != address {
                self.engine.last_failure = Some(self.chain());
                self.engine.scratch.failure = address;
                self.engine.scratch.needs_tidying = true;
            }
        }
        error
    }
}

/// The trace.
impl<W: World> Frame<'_, W> {
    #[inline]
    pub(crate) fn is_traced(&self) -> bool {
        self.progress.flags.contains(FrameFlags::TRACED)
    }

    #[cold]
    pub(crate) fn trace_begin(&mut self, event: &dyn AnyEvent) {
        self.progress.flags |= FrameFlags::TRACED;
        let (source, site) = (self.progress.source.as_ref(), self.progress.caller.sent_at);
        self.engine.trace(|it| it.begin_event(event, source.map(|source| source as _), site));
    }

    #[cold]
    pub(crate) fn trace_route(&mut self) {
        let route = self.progress.route.range();
        let Engine { recorder: Some(recorder), scratch, .. } = self.engine else { return };
        let route = &scratch.routes.targets[route];
        recorder.route(route, self.progress.status.tags());
    }

    #[cold]
    pub(crate) fn trace_collected(&mut self) {
        let waiting = self.engine.scratch.queue.waiting(&self.progress);
        if self.is_traced()
            && !self.progress.status.was_heard()
            && waiting.iter().all(|it| it.origin.turn().is_none())
        {
            self.engine.trace(Recorder::nothing_matched);
        }
    }

    #[cold]
    pub(crate) fn trace_call(&mut self, event: &dyn AnyEvent, queued_at: Option<Site>) {
        let is_collecting = self.progress.is_collecting;
        let position = if is_collecting { Position::COLLECT } else { self.progress.position };
        let Engine { recorder: Some(recorder), registry, .. } = self.engine else { return };
        let caller = &self.progress.caller;
        recorder.begin_call(
            || describe(registry, caller, &caller.origin, position),
            queued_at,
            event,
        );
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn trace_return(&mut self, event: &dyn AnyEvent) {
        self.engine.trace(|recorder| recorder.end_call(event));
    }

    #[inline]
    pub(crate) fn trace_not_run(&mut self, position: Position, cause: Cause) {
        if self.is_traced() {
            self.engine.trace_not_run(&self.progress.caller, position, cause);
        }
    }

    #[cold]
    pub(crate) fn trace_success(&mut self) {
        self.engine.trace(|recorder| recorder.end_event(None));
    }

    pub(crate) fn trace_failure(&mut self, error: &Error) {
        if self.is_traced() && !self.engine.budget.is_halted() {
            self.engine.scratch.queue.gather(&mut self.progress, self.stack.depth);
            self.engine.scratch.queue.sort(&self.progress);
            self.discard(Position::FINISH, Cause::Failed);
        }
        self.engine.trace(|recorder| recorder.end_event(Some(error)));
    }
}

impl<W: World> Engine<W> {
    /// Traces that the running code, or what it queued for `position`, will not run.
    #[cold]
    pub(crate) fn trace_not_run(&mut self, caller: &Caller, position: Position, cause: Cause) {
        if let Some(recorder) = &mut self.recorder {
            recorder.not_run(|| describe(&self.registry, caller, &caller.origin, position), cause);
        }
    }

    pub(crate) fn trace_order(&mut self, event: &Progress<W::Target>) {
        if let Some(recorder) = &mut self.recorder {
            let turn = |task: &Task| {
                describe(&self.registry, &event.caller, &task.origin, task.key.position())
            };
            recorder.ordered(self.scratch.queue.waiting(event).iter().map(turn));
        }
    }
}

fn actor<W: World>(registry: &Registry<W>, origin: &Origin, event: &Caller) -> Actor {
    if let Some((position, nth)) = origin.as_rule() {
        let (owner, name) = find_rule(event.event, position, nth).expect("it has run");
        return Actor::Rule(owner.declared.site, name);
    }
    let Some(turn) = origin.turn() else { return Actor::Sender(event.sent_at) };
    let site = registry.entry(turn.slot).site;
    match registry.data_of(turn.slot).and_then(|data| data.names) {
        Some(names) => Actor::Method(site, names.method(turn.method)),
        None => Actor::Handler(site),
    }
}

fn describe<W: World>(
    registry: &Registry<W>,
    caller: &Caller,
    origin: &Origin,
    position: Position,
) -> trace::Turn {
    let actor = actor(registry, origin, caller);
    let (name, target) = match (origin.turn(), actor) {
        (Some(turn), Actor::Method(..)) => {
            (None, registry.target(turn).or_else(|| registry.holder(turn.slot)))
        }
        (Some(turn), _) => {
            let id = registry.entry(turn.slot).id;
            let options = registry.slot(id).and_then(|slot| registry.options(slot));
            (options.and_then(|it| it.key.as_ref().or(it.setup.as_ref())), registry.target(turn))
        }
        _ => (None, None),
    };
    trace::Turn {
        handler: match name {
            Some(name) => text(format_args!("{name:?} at {actor}")),
            None => text(format_args!("{actor}")),
        },
        target: target.map(|target| text(format_args!("{target:?}"))),
        phase: position.phase(caller.event),
        priority: origin.priority(),
    }
}
