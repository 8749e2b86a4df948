//! What has become of a hub that is out of the world.
//!
//! Bevy takes a resource out in the same way for `resource_scope` as for `remove_resource`. So the
//! world keeps one end of a tether, and sees whether a hub still holds the other.

use alloc::sync::Arc;

use super::bevy_ecs::prelude::World;
use super::inbox::Inbox;
use crate::Hub;
use crate::engine::Engine;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Whereabouts {
    Home,
    /// Out, and running against this world, or it has done so since it left.
    InUse,
    /// Out, and someone has it, who may put it back.
    Kept,
    /// Dropped, or there has been none.
    Gone,
}

impl Whereabouts {
    pub(super) fn of(world: &World) -> Self {
        if world.contains_resource::<Hub<World>>() {
            return Self::Home;
        }
        world.get_resource::<Inbox>().map_or(Self::Gone, |inbox| inbox.tether.whereabouts())
    }
}

/// The world's end.
#[derive(Default)]
pub(super) struct Tether {
    ends: Arc<()>,
    is_in_use: bool,
}

impl Tether {
    fn whereabouts(&self) -> Whereabouts {
        match (Arc::strong_count(&self.ends) > 1, self.is_in_use) {
            (true, true) => Whereabouts::InUse,
            (true, false) => Whereabouts::Kept,
            (false, _) => Whereabouts::Gone,
        }
    }

    /// The other end, for a hub that is leaving. Any hub that left before is let go.
    pub(super) fn tie(&mut self) -> Arc<()> {
        if self.whereabouts() != Whereabouts::Gone {
            self.ends = Arc::default();
        }
        self.is_in_use = false;
        Arc::clone(&self.ends)
    }

    fn is_tied_to(&self, engine: &Engine<World>) -> bool {
        engine.host.tether.as_ref().is_some_and(|end| Arc::ptr_eq(end, &self.ends))
    }
}

/// Notes that `engine` is running against `world`.
pub(super) fn note_use(engine: &mut Engine<World>, world: &mut World) {
    let whereabouts = Whereabouts::of(world);
    if let Whereabouts::Kept | Whereabouts::Gone = whereabouts
        && let Some(mut inbox) = world.get_resource_mut::<Inbox>()
    {
        // It may have been assigned over the hub that left, inside a `resource_scope`.
        if whereabouts == Whereabouts::Gone {
            engine.host.tether = Some(inbox.tether.tie());
        }
        inbox.tether.is_in_use = inbox.tether.is_tied_to(engine);
    }
}
