//! Whose turn it is. Most turns never ask, so a turn only notes where the answer can be found.

use super::{Nest, Progress};
use crate::binding::{Code, Entry, Slot};
use crate::chain::{Actor, Link, Site};
use crate::{Binding, Hub, World};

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

impl<T: Copy> Origin<T> {
    /// For code that belongs to the event, not to a binding.
    #[inline]
    fn unbound(actor: Actor) -> Self {
        Self { actor, binding: None, priority: 0, target: None, direct: false, keepers: [None; 2] }
    }

    /// For an entry with no keeper but its target.
    #[inline]
    pub(super) fn of<W: World<Target = T>>(entry: Entry<T>, code: &Code<W>, direct: bool) -> Self {
        let actor = match *code {
            Code::Method(Some(name)) => Actor::Method(entry.site, name),
            _ => Actor::Handler(entry.site),
        };
        let Entry { binding, target, plan, .. } = entry;
        Self {
            binding: Some(binding),
            priority: plan.priority,
            target,
            direct,
            ..Self::unbound(actor)
        }
    }
}

/// Where to find an [`Origin`], for as long as its event lasts.
#[derive(Clone, Copy)]
pub(super) enum Handle {
    /// An entry of the lent index, on one of the event's own targets.
    Direct(Slot),
    /// The same, on an onlooker.
    Onlooker(Slot),
    /// A copy that the queue keeps.
    Kept(u32),
}

/// The code that is running.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(super) enum Running<T> {
    // A `Handle`, spelt out so that a turn stores one tag and not two.
    Direct(Slot),
    Onlooker(Slot),
    Kept(u32),
    Sender(Site),
    Rule(Site, &'static &'static str),
    /// An entry that says too little, or may not last.
    Described(Origin<T>),
}

impl<T> Running<T> {
    #[inline(always)]
    pub(super) fn lent(slot: Slot, direct: bool) -> Self {
        if direct { Self::Direct(slot) } else { Self::Onlooker(slot) }
    }

    #[inline(always)]
    pub(super) fn handle(&self) -> Option<Handle> {
        match *self {
            Self::Direct(slot) => Some(Handle::Direct(slot)),
            Self::Onlooker(slot) => Some(Handle::Onlooker(slot)),
            Self::Kept(index) => Some(Handle::Kept(index)),
            Self::Sender(_) | Self::Rule(..) | Self::Described(_) => None,
        }
    }
}

impl<T> From<Handle> for Running<T> {
    #[inline(always)]
    fn from(handle: Handle) -> Self {
        match handle {
            Handle::Direct(slot) => Self::Direct(slot),
            Handle::Onlooker(slot) => Self::Onlooker(slot),
            Handle::Kept(index) => Self::Kept(index),
        }
    }
}

impl<W: World> Hub<W> {
    #[inline]
    pub(crate) fn origin(
        &self,
        nest: &Nest<'_, W>,
        progress: &Progress<W::Target>,
    ) -> Origin<W::Target> {
        let lent = |slot, direct| Origin::of(nest.index.entry(slot), nest.index.code(slot), direct);
        match progress.running {
            Running::Sender(site) => Origin::unbound(Actor::Sender(site)),
            Running::Rule(site, name) => Origin::unbound(Actor::Rule(site, name)),
            Running::Direct(slot) => lent(slot, true),
            Running::Onlooker(slot) => lent(slot, false),
            Running::Kept(index) => self.scratch.queue.kept_origin(index),
            Running::Described(origin) => origin,
        }
    }

    /// Where an event that the running code sends would run.
    pub(crate) fn inside<'a>(
        &self,
        nest: &'a Nest<'a, W>,
        progress: &Progress<W::Target>,
    ) -> Nest<'a, W> {
        nest.inside(Link { event: progress.info, actor: self.origin(nest, progress).actor })
    }
}
