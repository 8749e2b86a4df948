//! The state of one event in flight.

use core::fmt;
use core::ops::Range;

use super::origin::Running;
use super::queue::{self, Position};
use super::rank::Urgency;
use super::{Nest, Sending};
use crate::chain::Chain;
use crate::outcome::Verdict;
use crate::{EventInfo, Hub, World};

/// What the engine and [`Cx`](crate::Cx) both know of an event.
pub(crate) struct Progress<T> {
    pub(crate) info: &'static EventInfo,
    pub(crate) source: Option<T>,
    pub(crate) verdict: Verdict,
    /// The step that is executing, or `None` while collecting.
    pub(crate) position: Option<Position>,
    pub(super) running: Running<T>,
    /// How urgent this event's first waiting task is.
    pub(super) due: Urgency,
    /// Where this event's part of the queue begins.
    pub(super) queue: queue::Mark,
    /// This event's part of the fingerprint stack.
    pub(crate) fingerprints: Range<usize>,
}

/// An event in flight.
pub struct Flight<'a, W: World> {
    pub(crate) world: &'a mut W,
    pub(crate) hub: &'a mut Hub<W>,
    pub(crate) nest: &'a Nest<'a, W>,
    pub(crate) progress: Progress<W::Target>,
    /// Whether calls take the slow path, to be traced or to fingerprint `tag` fields.
    pub(super) watched: bool,
}

impl<'a, W: World> Flight<'a, W> {
    #[inline(always)]
    pub(super) fn new(
        hub: &'a mut Hub<W>,
        world: &'a mut W,
        nest: &'a Nest<'a, W>,
        queue: queue::Mark,
        sending: &Sending<'_, W>,
    ) -> Self {
        let progress = Progress {
            info: sending.info,
            source: sending.source,
            verdict: Verdict::default(),
            position: None,
            running: Running::Sender(sending.site),
            due: Urgency::NOTHING,
            queue,
            fingerprints: 0..0,
        };
        Self { watched: false, world, hub, nest, progress }
    }

    /// What led to the running code, itself included.
    pub(crate) fn chain(&self) -> Chain {
        self.hub.chain(&self.hub.inside(self.nest, &self.progress))
    }
}

impl<W: World> fmt::Debug for Flight<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Flight").field("event", self.progress.info).finish_non_exhaustive()
    }
}
