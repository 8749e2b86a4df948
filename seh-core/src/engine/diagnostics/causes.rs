//! Who deferred the running event, who deferred the event that did so, and so on.

use alloc::vec::Vec;
use core::iter::successors;

use crate::chain::Link;
use crate::hash::ROOM_KEPT;

/// How far back an error's chain goes.
const CAUSES_SHOWN: usize = 16;

/// The number of a [`Deferrer`].
pub(crate) type CauseId = u32;

/// A tree, in which each deferred event points to the code that deferred it.
#[derive(Default)]
pub(crate) struct Causes {
    deferrers: Vec<Deferrer>,
    /// The cause of the deferred event that is running.
    pub(crate) running: Option<CauseId>,
}

#[derive(PartialEq)]
struct Deferrer {
    /// The cause of the event in which this code ran, if that was deferred too.
    earlier: Option<CauseId>,
    link: Link,
}

impl Causes {
    /// The cause of an event that `link` now defers. A loop reuses its causes, and so does code
    /// that defers many events.
    pub(crate) fn add(&mut self, link: Link) -> CauseId {
        if let Some(running) = self.running
            && self.of_running_event().any(|earlier| earlier == link)
        {
            return running;
        }
        let new = Deferrer { earlier: self.running, link };
        let mut recent = self.deferrers.iter().enumerate().rev().take(ROOM_KEPT);
        let known = recent.find_map(|(id, known)| (*known == new).then_some(id));
        known.unwrap_or_else(|| {
            self.deferrers.push(new);
            self.deferrers.len() - 1
        }) as CauseId
    }

    /// The most recent first.
    pub(super) fn of_running_event(&self) -> impl Iterator<Item = Link> {
        let deferrer = |id: Option<CauseId>| Some(&self.deferrers[id? as usize]);
        let line = successors(deferrer(self.running), move |later| deferrer(later.earlier));
        line.map(|deferrer| deferrer.link).take(CAUSES_SHOWN)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.deferrers[..])
    }

    pub(crate) fn clear(&mut self) {
        self.deferrers.clear();
        self.running = None;
    }
}
