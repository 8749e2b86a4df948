//! The slow path: what a trace, or an event with `tag` fields, adds around the engine's steps.

use super::call::AsAnyEvent;
use super::origin::Origin;
use super::{Flight, Nest, Position, Progress, Sending};
use crate::binding::Table;
use crate::chain::{Actor, Site};
use crate::trace::{Cause, Fields, Turn, text};
use crate::{AnyEvent, EventInfo, Hub, Result, World};

impl<W: World> Flight<'_, W> {
    /// The life of a watched event: that of any other, with each step told to the recorder.
    #[inline(never)]
    pub(super) fn run_watched(&mut self, mut sending: Sending<'_, W>) -> Result {
        self.progress.is_watched = true;
        let Sending { info, source, site, .. } = sending;
        self.hub.note(|it| {
            it.begin_event(sending.event, source.as_ref().map(|source| source as _), site)
        });

        let result = self.set_out(&mut sending).and_then(|route| {
            let event = sending.event;
            if let Some(recorder) = &mut self.hub.recorder {
                recorder
                    .route(&self.hub.scratch.route[route.first..], self.progress.verdict.tags());
            }
            self.collect(event, info, route)?;
            let queued = self.hub.scratch.queue.has_bound(self.progress.queue);
            self.hub.note(|recorder| recorder.end_collecting(queued));
            self.execute(event, info)?;
            self.hub.scratch.budget.check()
        });
        if result.is_err() && self.hub.recorder.is_some() && !self.hub.scratch.budget.is_overrun() {
            self.hub.scratch.queue.sort(self.progress.queue);
            self.discard(Position::FINISH, Cause::Failed);
        }
        self.hub.note(|recorder| recorder.end_event(&result));
        result
    }

    /// Makes one call, having noted the event's `tag` fields, which the callee can see only in
    /// part, and the values of its other fields, to report what changed.
    #[inline(never)]
    pub(super) fn call_watched<E: AsAnyEvent + ?Sized>(
        &mut self,
        event: &mut E,
        queued_at: Option<Site>,
        f: impl FnOnce(&mut E, &mut Self) -> Result,
    ) -> Result {
        let before = self.begin_call(event.as_any_event(), queued_at);
        let result = f(event, self);
        self.hub.scratch.fingerprints.truncate(self.progress.fingerprints.start as usize);
        self.hub.note(|recorder| recorder.end_call(before, event.as_any_event()));
        result
    }

    fn begin_call(&mut self, event: &dyn AnyEvent, queued_at: Option<Site>) -> Option<Fields> {
        let fingerprints = &mut self.hub.scratch.fingerprints;
        let first = fingerprints.len();
        event.erased_tags(&mut |tag| fingerprints.push(tag.fingerprint()));
        self.progress.fingerprints = first as u32..fingerprints.len() as u32;

        let origin = self.hub.origin(&self.nest, &self.progress);
        let Hub { table, recorder, .. } = &mut *self.hub;
        let turn = || origin.turn(table, self.progress.info, self.progress.position);
        recorder.as_mut()?.begin_call(turn, origin.binding.is_some(), queued_at, event)
    }

    #[inline]
    pub(super) fn note_not_run(&mut self, position: Position, cause: Cause) {
        self.hub.note_not_run(&self.nest, &self.progress, position, cause);
    }
}

impl<W: World> Hub<W> {
    /// Whether `event` must take the slow path.
    #[inline(always)]
    pub(super) fn watches(&self, event: &EventInfo) -> bool {
        self.recorder.is_some() || event.has_tag_fields
    }

    /// Traces that the running code, or what it queued for `position`, will not run.
    #[inline]
    pub(super) fn note_not_run(
        &mut self,
        nest: &Nest<'_, W>,
        progress: &Progress<W::Target>,
        position: Position,
        cause: Cause,
    ) {
        if self.recorder.is_some() {
            let origin = self.origin(nest, progress);
            let turn = || origin.turn(&self.table, progress.info, position);
            self.recorder.iter_mut().for_each(|recorder| recorder.not_run(turn, cause));
        }
    }
}

impl<T: core::fmt::Debug> Origin<T> {
    fn turn<W: World>(
        &self,
        table: &Table<W>,
        event: &'static EventInfo,
        position: Position,
    ) -> Turn {
        let [_, holder] = &self.keepers;
        let target = self.target.as_ref().or(holder.as_ref());
        Turn {
            handler: match (self.actor, self.binding.and_then(|binding| table.name(binding))) {
                (Actor::Handler(_), Some(name)) => text(format_args!("{name:?} at {}", self.actor)),
                (actor, _) => text(format_args!("{actor}")),
            },
            target: target.map(|target| text(format_args!("{target:?}"))),
            phase: position.label(event),
            priority: self.priority,
        }
    }
}
