//! The state of one event in flight.

use core::ops::Range;
use core::{fmt, mem};

use super::queue::{self, Position};
use super::{Nest, Sending};
use crate::chain::{Actor, Chain, Link};
use crate::outcome::Verdict;
use crate::{Binding, EventInfo, Hub, Result, World};

/// The running code's place in the event. A callback inherits it from whatever queued it.
#[derive(Clone, Copy)]
pub(crate) struct Origin<T> {
    pub(crate) actor: Actor,
    pub(crate) binding: Option<Binding>,
    pub(crate) priority: i32,
    pub(crate) target: Option<T>,
    pub(crate) direct: bool,
    /// The owner and the listener's holder: like `target`, removing one drops its callbacks.
    pub(crate) keepers: [Option<T>; 2],
}

impl<T> Origin<T> {
    /// For code that belongs to the event, not to a binding.
    pub(super) fn unbound(actor: Actor) -> Self {
        Self {
            actor,
            binding: None,
            priority: 0,
            target: None,
            direct: false,
            keepers: [None, None],
        }
    }
}

/// What the engine and [`Cx`](crate::Cx) both know of an event.
pub(crate) struct Progress<T> {
    pub(crate) info: &'static EventInfo,
    pub(crate) source: Option<T>,
    pub(crate) verdict: Verdict,
    /// The step that is executing, or `None` while collecting.
    pub(crate) position: Option<Position>,
    pub(crate) origin: Origin<T>,
    /// Where the queue keeps its copy of `origin`, once it has one.
    pub(super) queued_origin: Option<u32>,
    /// Where this event's part of the queue begins.
    pub(super) queue: queue::Mark,
    /// This event's part of the fingerprint stack.
    pub(crate) fingerprints: Range<usize>,
}

impl<T> Progress<T> {
    pub(crate) fn link(&self) -> Link {
        Link { event: self.info, actor: self.origin.actor }
    }
}

/// An event in flight. Dropping it clears away what the event left behind, however it ended.
pub struct Flight<'a, W: World> {
    pub(crate) world: &'a mut W,
    pub(crate) hub: &'a mut Hub<W>,
    pub(crate) nest: &'a Nest<'a, W>,
    pub(crate) progress: Progress<W::Target>,
    /// Whether calls take the slow path, to be traced or to fingerprint `tag` fields.
    pub(super) watched: bool,
    /// The heights of the hub's stacks when the event was sent. Gone once it has succeeded.
    undo: Option<Heights>,
}

struct Heights {
    route: usize,
    turns: usize,
    fingerprints: usize,
    backlog: usize,
}

impl<'a, W: World> Flight<'a, W> {
    pub(super) fn send(
        hub: &'a mut Hub<W>,
        world: &'a mut W,
        nest: &'a Nest<'a, W>,
        sending: Sending<'_, W>,
    ) -> Result<Verdict> {
        let scratch = &hub.scratch;
        let mut flight = Self {
            progress: Progress {
                info: sending.info,
                source: sending.source,
                verdict: Verdict::default(),
                position: None,
                origin: Origin::unbound(Actor::Sender(sending.site)),
                queued_origin: None,
                queue: scratch.queue.mark(),
                fingerprints: 0..0,
            },
            watched: hub.recorder.is_some() || sending.info.has_tag_fields,
            undo: Some(Heights {
                route: scratch.route.len(),
                turns: scratch.turns.len(),
                fingerprints: scratch.fingerprints.len(),
                backlog: scratch.backlog.len(),
            }),
            world,
            hub,
            nest,
        };
        if flight.watched { flight.run_watched(sending) } else { flight.run(sending) }?;
        flight.undo = None;
        Ok(mem::take(&mut flight.progress.verdict))
    }

    /// What led to the running code, itself included.
    pub(crate) fn chain(&self) -> Chain {
        self.hub.chain(&self.nest.inside(self.progress.link()))
    }

    #[cold]
    fn undo(&mut self, heights: &Heights) {
        let scratch = &mut self.hub.scratch;
        scratch.route.truncate(heights.route);
        scratch.turns.truncate(heights.turns);
        scratch.fingerprints.truncate(heights.fingerprints);
        if let Some(recorder) = &mut self.hub.recorder {
            recorder.unwind(self.nest.depth);
        }
        scratch.backlog.truncate(heights.backlog);
    }
}

impl<W: World> Drop for Flight<'_, W> {
    #[inline]
    fn drop(&mut self) {
        if let Some(heights) = self.undo.take() {
            self.undo(&heights);
        }
        self.hub.scratch.queue.truncate(self.progress.queue);
    }
}

impl<W: World> fmt::Debug for Flight<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Flight").field("event", self.progress.info).finish_non_exhaustive()
    }
}
