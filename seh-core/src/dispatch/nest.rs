//! The events around the one in flight.

use core::iter::successors;

use crate::World;
use crate::binding::Index;
use crate::chain::Link;

/// Where an event runs: a list on the call stack that leads back to the outermost dispatch.
pub(crate) struct Nest<'a, W: World> {
    /// What the outermost dispatch borrowed from the hub.
    pub(crate) index: &'a Index<W>,
    /// How many events are in flight, counting the one that runs here.
    pub(super) depth: usize,
    /// Who sent the event that runs here, and from where.
    sender: Option<(Link, &'a Nest<'a, W>)>,
}

impl<'a, W: World> Nest<'a, W> {
    pub(super) fn outermost(index: &'a Index<W>) -> Self {
        Self { index, depth: 1, sender: None }
    }

    /// Where an event that `sender` sends from here would run.
    pub(crate) fn inside(&'a self, sender: Link) -> Self {
        Self { index: self.index, depth: self.depth + 1, sender: Some((sender, self)) }
    }

    /// The handlers whose nested events led here, innermost first.
    pub(super) fn senders(&self) -> impl Iterator<Item = Link> {
        successors(self.sender, |(_, outer)| outer.sender).map(|(link, _)| link)
    }
}

impl<W: World> Clone for Nest<'_, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<W: World> Copy for Nest<'_, W> {}
