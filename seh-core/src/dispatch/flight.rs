//! The state of one event in flight.

use core::ops::Range;
use core::{fmt, mem};

use super::origin::Running;
use super::position::Urgency;
use super::{Extras, Nest, Position, Sending, queue};
use crate::chain::Chain;
use crate::outcome::Verdict;
use crate::{EventInfo, Hub, World};

/// What the engine and [`Cx`](crate::Cx) both know of an event.
// In this order, the fields that start as zero are set by a few wide stores.
#[repr(C)]
pub(crate) struct Progress<T> {
    pub(crate) verdict: Verdict,
    /// How urgent this event's first waiting task is.
    pub(super) due: Urgency,
    /// Where this event's part of the queue begins.
    pub(super) queue: queue::Mark,
    /// This event's part of the fingerprint stack.
    pub(crate) fingerprints: Range<u32>,
    pub(crate) position: Position,
    /// Whether calls take the slow path, to be traced or to fingerprint `tag` fields.
    pub(super) is_watched: bool,
    pub(super) running: Running<T>,
    pub(crate) info: &'static EventInfo,
    pub(crate) source: Option<T>,
}

/// An event in flight.
pub struct Flight<'a, W: World> {
    pub(crate) world: &'a mut W,
    pub(crate) hub: &'a mut Hub<W>,
    pub(crate) nest: Nest<'a, W>,
    pub(crate) progress: Progress<W::Target>,
}

impl<'a, W: World> Flight<'a, W> {
    #[inline(always)]
    pub(super) fn new(
        hub: &'a mut Hub<W>,
        world: &'a mut W,
        nest: Nest<'a, W>,
        queue: queue::Mark,
        sending: &Sending<'_, W>,
    ) -> Self {
        let progress = Progress {
            verdict: Verdict::default(),
            due: Urgency::NOTHING,
            queue,
            fingerprints: 0..0,
            position: Position::COLLECT,
            is_watched: false,
            running: Running::Sender(sending.site),
            info: sending.info,
            source: sending.source,
        };
        Self { world, hub, nest, progress }
    }

    /// Takes over the tags, attributes and callbacks of a prepared event.
    #[inline(never)]
    pub(super) fn adopt(&mut self, extras: &mut Extras<W>) {
        self.progress.verdict = mem::take(&mut extras.verdict);
        for (position, task) in extras.callbacks.drain(..) {
            self.hub.enqueue(&self.nest, &mut self.progress, position, task);
        }
    }

    /// What led to the running code, itself included.
    pub(crate) fn chain(&self) -> Chain {
        self.hub.chain(&self.hub.inside(&self.nest, &self.progress))
    }
}

impl<W: World> fmt::Debug for Flight<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Flight").field("event", self.progress.info).finish_non_exhaustive()
    }
}
