//! Rules 4 and 5, and tags: what the running code can say of its event.

use core::fmt::Debug;

use crate::World;
use crate::engine::{Engine, Progress, Stack};
use crate::event::tag::ErasedTag;
use crate::order::Position;
use crate::trace::Recorder;

impl<W: World> Engine<W> {
    /// Vetoes `event`, unless it is too late. Returns whether it was in time.
    pub(crate) fn abort(
        &mut self,
        event: &mut Progress<W::Target>,
        reason: Option<&dyn Debug>,
    ) -> bool {
        let too_late = event.position == Position::FINISH;
        self.tracer.record(|recorder| recorder.aborted(reason, too_late));
        if !too_late {
            event.abort();
        }
        !too_late
    }

    pub(crate) fn stop(&mut self, event: &mut Progress<W::Target>) {
        if event.is_collecting {
            event.status.stop();
            self.tracer.record(Recorder::stopped);
        }
    }

    pub(crate) fn add_tag(
        &mut self,
        event: &mut Progress<W::Target>,
        stack: &Stack<'_, W>,
        tag: impl ErasedTag,
    ) {
        self.tracer.record(|recorder| recorder.tagged(&tag));
        event.status.add_tag(tag);
        self.check_backlog(event.status.bytes(), &stack.sent_by(&event.caller));
    }

    /// Whether `event` was given `tag`, or had it in a field when the running code was called.
    pub(crate) fn has_tag(&self, event: &Progress<W::Target>, tag: &impl ErasedTag) -> bool {
        let fields = &self.scratch.fingerprints[event.base.fingerprints..];
        event.status.has_tag(tag) || !fields.is_empty() && fields.contains(&tag.fingerprint())
    }
}

impl<T> Progress<T> {
    pub(super) fn abort(&mut self) {
        if !self.status.is_aborted() {
            self.aborted_by = self.call;
            self.status.abort();
        }
    }

    pub(super) fn was_aborted_by_an_earlier_call(&self) -> bool {
        self.status.is_aborted() && self.aborted_by != self.call
    }
}
