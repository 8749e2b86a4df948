//! The slow path: what a trace, or an event with `tag` fields, adds around the engine's steps.

use super::{Flight, Position, Progress, Sending};
use crate::chain::Site;
use crate::event::View;
use crate::trace::{Cause, Fields, Phase, Turn, text};
use crate::{AnyEvent, Hub, Result, World};

impl<W: World> Flight<'_, W> {
    /// [`run`](Self::run), with each step told to the recorder if there is one.
    #[inline(never)]
    pub(super) fn run_watched(&mut self, sending: Sending<'_, W>) -> Result {
        let Some(recorder) = &mut self.hub.recorder else { return self.run(sending) };
        let Sending { event, extras, source, site, .. } = sending;
        recorder.begin_event(event.as_any(), source.as_ref().map(|source| source as _), site);

        let result = self.fix_route(event, extras).and_then(|route| {
            if let Some(recorder) = &mut self.hub.recorder {
                recorder.route(
                    &self.hub.scratch.route[route.stops.clone()],
                    self.progress.verdict.tags(),
                );
            }
            self.collect(event.as_any_mut(), route)?;
            let queued = self.hub.scratch.queue.has_bound(self.progress.queue);
            self.hub.note(|recorder| recorder.end_collecting(queued));
            self.execute(event)?;
            self.hub.scratch.budget.check()
        });
        if result.is_err() && !self.hub.scratch.budget.is_overrun() {
            self.discard(Position::FINISH, Cause::Failed);
        }
        self.hub.note(|recorder| recorder.end_event(&result));
        result
    }

    /// Makes one call, having noted the event's `tag` fields, which the callee can see only in
    /// part, and the values of its other fields, to report what changed.
    #[inline(never)]
    pub(super) fn call_watched<E: View + ?Sized>(
        &mut self,
        event: &mut E,
        queued_at: Option<Site>,
        f: impl FnOnce(&mut E, &mut Self) -> Result,
    ) -> Result {
        let before = self.begin_call(event.view(), queued_at);
        let result = f(event, self);
        self.hub.scratch.fingerprints.truncate(self.progress.fingerprints.start);
        self.hub.note(|recorder| recorder.end_call(before, event.view()));
        result
    }

    fn begin_call(&mut self, event: &dyn AnyEvent, queued_at: Option<Site>) -> Option<Fields> {
        let fingerprints = &mut self.hub.scratch.fingerprints;
        let first = fingerprints.len();
        event.erased_tags(&mut |tag| fingerprints.push(tag.fingerprint()));
        self.progress.fingerprints = first..fingerprints.len();

        let progress = &self.progress;
        let bound = progress.origin.binding.is_some();
        let turn = || progress.turn(progress.position);
        self.hub.recorder.as_mut()?.begin_call(turn, bound, queued_at, event)
    }

    #[inline]
    pub(super) fn note_not_run(&mut self, position: Option<Position>, cause: Cause) {
        self.hub.note_not_run(&self.progress, position, cause);
    }
}

impl<W: World> Hub<W> {
    /// Traces that the running code, or what it queued for `position`, will not run.
    #[inline]
    pub(super) fn note_not_run(
        &mut self,
        progress: &Progress<W::Target>,
        position: Option<Position>,
        cause: Cause,
    ) {
        self.note(|recorder| recorder.not_run(|| progress.turn(position), cause));
    }
}

impl<T: core::fmt::Debug> Progress<T> {
    fn turn(&self, position: Option<Position>) -> Turn {
        let holder = self.origin.keepers[1].as_ref();
        Turn {
            handler: text(format_args!("{}", self.origin.actor)),
            target: self
                .origin
                .target
                .as_ref()
                .or(holder)
                .map(|target| text(format_args!("{target:?}"))),
            phase: position.map_or(Phase::Collect, |position| position.label(self.info)),
            priority: self.origin.priority,
        }
    }
}
