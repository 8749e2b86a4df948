//! A hub's recorder, if it has one.

use alloc::boxed::Box;

use spin::mutex::SpinMutex;

use super::{Recorder, Trace};

/// Queries add to a trace through a shared reference, hence the lock. Events never take it.
pub(crate) type SharedRecorder = SpinMutex<Recorder>;

#[derive(Default)]
pub(crate) struct Tracer(Option<Box<SharedRecorder>>);

impl Tracer {
    #[inline]
    pub(crate) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// Calls `note` if anything is being recorded.
    #[inline]
    pub(crate) fn record(&mut self, note: impl FnOnce(&mut Recorder)) {
        /// Keeps the code for traces out of the way of the code for events.
        #[cold]
        #[inline(never)]
        fn out_of_line(recorder: &mut Recorder, note: impl FnOnce(&mut Recorder)) {
            note(recorder);
        }
        if let Some(recorder) = &mut self.0 {
            out_of_line(recorder.get_mut(), note);
        }
    }

    #[inline]
    pub(crate) fn shared(&self) -> Option<&SharedRecorder> {
        self.0.as_deref()
    }

    pub(crate) fn recorder(&mut self) -> Option<&mut Recorder> {
        Some(self.0.as_mut()?.get_mut())
    }

    pub(crate) fn start(&mut self, capacity: usize) {
        self.0.get_or_insert_default().get_mut().start(capacity);
    }

    pub(crate) fn take(&mut self) -> Trace {
        self.recorder().map(Recorder::take).unwrap_or_default()
    }

    pub(crate) fn stop(&mut self) -> Trace {
        core::mem::take(self).take()
    }

    /// Emits `tracing` spans for the coming dispatch if, and only if, a subscriber wants them.
    #[inline]
    pub(crate) fn follow_subscriber(&mut self) {
        #[cfg(feature = "tracing")]
        if super::spans::are_wanted() {
            self.0.get_or_insert_default().get_mut().spans.get_or_insert_default();
        } else if let Some(recorder) = self.recorder() {
            recorder.spans = None;
            self.0.take_if(|recorder| recorder.get_mut().tree.is_none());
        }
    }
}
