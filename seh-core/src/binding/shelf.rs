//! Finds a lane by its kind of event, then by its target.

use core::any::TypeId;
use core::num::NonZero;

use super::Slot;
use super::probe::{Buckets, Keyed, ProbeTable};
use crate::handler::Handler;
use crate::{EventInfo, World};

/// The lanes of every kind that was ever bound.
pub(super) struct Shelves<W: World>(ProbeTable<Shelf<W>>);

/// The lanes of one kind.
struct Shelf<W: World> {
    kind: TypeId,
    lanes: ProbeTable<Lane<W>>,
    /// The first entry of the `on_all` lane.
    on_all: Option<Slot>,
}

/// The way into one target's entries for one kind.
pub(crate) struct Lane<W: World> {
    target: W::Target,
    /// Plus one, so that an empty bucket needs no tag.
    first: NonZero<Slot>,
    pub(crate) form: Form<W>,
}

/// What it takes to visit a lane.
pub(crate) enum Form<W: World> {
    /// Its only entry is a plain closure. Having it here saves a cache miss.
    Lone(Handler<W>),
    /// Its ring must be followed, or if that is not in the order of its turns, sorted.
    Ring { is_sorted: bool },
}

impl<W: World> Lane<W> {
    #[inline(always)]
    pub(crate) fn first(&self) -> Slot {
        self.first.get() - 1
    }
}

impl<W: World> Shelves<W> {
    pub(super) fn new() -> Self {
        Self(ProbeTable::new())
    }

    #[inline(always)]
    fn get(&self, kind: &EventInfo) -> Option<&Shelf<W>> {
        self.0.buckets().get(kind.id)
    }

    #[inline(always)]
    pub(super) fn lanes(&self, kind: &EventInfo) -> Buckets<'_, Lane<W>> {
        if let Some(shelf) = self.get(kind) { shelf.lanes.buckets() } else { Buckets::NONE }
    }

    /// A lane's first entry, and whether it is in order. An `on_all` lane always says so, since
    /// every visit sorts it.
    #[inline(always)]
    pub(super) fn find(&self, target: Option<W::Target>, kind: &EventInfo) -> Option<(Slot, bool)> {
        let shelf = self.get(kind)?;
        let Some(target) = target else { return Some((shelf.on_all?, true)) };
        let lane = shelf.lanes.buckets().get(target)?;
        Some((lane.first(), !matches!(lane.form, Form::Ring { is_sorted: false })))
    }

    /// Adds a lane, or describes it anew.
    pub(super) fn set(
        &mut self,
        target: Option<W::Target>,
        kind: &EventInfo,
        first: Slot,
        form: Form<W>,
    ) {
        let shelf = match self.0.get_mut(kind.id) {
            Some(shelf) => shelf,
            None => self.0.insert(Shelf { kind: kind.id, lanes: ProbeTable::new(), on_all: None }),
        };
        let Some(target) = target else { return shelf.on_all = Some(first) };
        let lane = Lane { target, first: NonZero::<Slot>::MIN.saturating_add(first), form };
        match shelf.lanes.get_mut(target) {
            Some(known) => *known = lane,
            None => _ = shelf.lanes.insert(lane),
        }
    }

    pub(super) fn remove(&mut self, target: Option<W::Target>, kind: &EventInfo) {
        match (self.0.get_mut(kind.id), target) {
            (Some(shelf), Some(target)) => _ = shelf.lanes.remove(target),
            (Some(shelf), None) => shelf.on_all = None,
            (None, _) => {}
        }
    }
}

impl<W: World> Keyed for Shelf<W> {
    type Key = TypeId;

    #[inline(always)]
    fn key(&self) -> TypeId {
        self.kind
    }
}

impl<W: World> Keyed for Lane<W> {
    type Key = W::Target;

    #[inline(always)]
    fn key(&self) -> W::Target {
        self.target
    }
}

impl<W: World> Clone for Shelves<W> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<W: World> Clone for Shelf<W> {
    fn clone(&self) -> Self {
        Self { lanes: self.lanes.clone(), ..*self }
    }
}

impl<W: World> Clone for Lane<W> {
    fn clone(&self) -> Self {
        let form = match self.form {
            Form::Lone(ref closure) => Form::Lone(closure.clone()),
            Form::Ring { is_sorted } => Form::Ring { is_sorted },
        };
        Self { form, ..*self }
    }
}
