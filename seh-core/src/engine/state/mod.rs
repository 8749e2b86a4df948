//! What the engine remembers while events run.
//!
//! The buffers that an event needs are stacks that the hub reuses, with a nested event working
//! above the one that sent it. So a warm event allocates nothing.

pub(super) mod budget;
pub(super) mod deferred;
pub(super) mod frame;
pub(super) mod queue;
pub(super) mod sort;
pub(super) mod stack;
pub(super) mod timeline;

use alloc::vec::Vec;

use self::deferred::DeferredQueue;
use self::queue::Queue;
use self::timeline::Timeline;
use super::diagnostics::{causes::Causes, failures::Failures};
use super::run::{replace::Replacers, reroute::RouteHistory};
use crate::World;
use crate::hash::HashSet;

/// The working memory of a dispatch.
pub(super) struct Scratch<W: World> {
    /// The routes of the events in flight, innermost on top.
    pub(super) routes: Vec<W::Target>,
    /// The targets of a long route, only while it is worked out.
    pub(super) seen: HashSet<W::Target>,
    /// For each depth, what a reroute needs to know of the event there.
    pub(super) histories: Vec<RouteHistory<W::Target>>,
    /// The `tag` fields of the events that handlers are holding.
    pub(super) fingerprints: Vec<u64>,
    pub(super) queue: Queue<W>,
    pub(super) deferred: DeferredQueue<W>,
    pub(super) replacers: Replacers,
    pub(super) timeline: Timeline<W::Target>,
    pub(super) causes: Causes,
    pub(super) failures: Failures,
    /// Whether the dispatch has left anything here for its end to deal with.
    pub(super) needs_cleanup: bool,
}

impl<W: World> Scratch<W> {
    pub(super) fn new() -> Self {
        Self {
            routes: Vec::new(),
            seen: HashSet::default(),
            histories: Vec::new(),
            fingerprints: Vec::new(),
            queue: Queue::new(),
            deferred: DeferredQueue::new(),
            replacers: Replacers::default(),
            timeline: Timeline::new(),
            causes: Causes::default(),
            failures: Failures::default(),
            needs_cleanup: false,
        }
    }

    /// The memory that counts against the `backlog` limit.
    pub(super) fn bytes(&self) -> usize {
        self.queue.bytes() + self.deferred.bytes() + self.timeline.bytes() + self.causes.bytes()
    }

    /// Between dispatches, the buffers hold nothing but capacity.
    #[cfg(debug_assertions)]
    pub(super) fn assert_empty(&self) {
        assert!(self.routes.is_empty() && self.seen.is_empty() && self.fingerprints.is_empty());
        assert!(self.replacers.is_empty() && self.failures.is_empty() && !self.needs_cleanup);
        assert_eq!(self.bytes(), 0, "nothing waits");
    }
}
