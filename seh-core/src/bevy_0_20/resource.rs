//! The hub as a resource, which leaves the world for the length of a dispatch.

use super::bevy_ecs::component::{
    ComponentId, Mutable, RequiredComponentsRegistrator, StorageType,
};
use super::bevy_ecs::lifecycle::ComponentHook;
use super::bevy_ecs::prelude::{Component, Mut, Resource, World};
use super::bevy_ecs::resource::IsResource;
use super::inbox::{self, Inbox};
use super::whereabouts::Whereabouts;
use crate::{Hub, Scope};

impl Resource for Hub<World> {}

// Written out because the derive would cover every `Hub<W>`.
impl Component for Hub<World> {
    const STORAGE_TYPE: StorageType = StorageType::SparseSet;
    type Mutability = Mutable;

    fn register_required_components(id: ComponentId, required: &mut RequiredComponentsRegistrator) {
        required.register_required(move || IsResource::new(id));
    }

    // These are hooks, and not part of `lend`, so that a user's own `resource_scope` works too.
    fn on_insert() -> Option<ComponentHook> {
        Some(|mut world, _| {
            if world.get_resource::<Inbox>().is_none_or(Inbox::has_requests) {
                world.commands().queue(|world: &mut World| {
                    if Whereabouts::of(world) == Whereabouts::Home {
                        lend(world, |_| ());
                    }
                });
            }
        })
    }

    fn on_remove() -> Option<ComponentHook> {
        Some(|mut world, _| {
            let Some(mut hub) = world.get_resource_mut::<Self>() else { return };
            hub.engine.host.tether = None;
            let stamp = hub.engine.host.stamp;
            let Some(mut inbox) = world.get_resource_mut::<Inbox>() else { return };
            let (stamp, tether) = (inbox.follow(stamp), inbox.tether.tie());
            let mut hub = world.resource_mut::<Self>();
            (hub.engine.host.stamp, hub.engine.host.tether) = (stamp, Some(tether));
        })
    }
}

/// Takes the hub out of the world for `f`, and puts it back however `f` ends.
#[track_caller]
pub(super) fn lend<T>(world: &mut World, f: impl FnOnce(&mut Scope<'_, World>) -> T) -> T {
    match Whereabouts::of(world) {
        Whereabouts::Home => {}
        Whereabouts::Kept | Whereabouts::Gone => _ = world.init_resource::<Hub<World>>(),
        Whereabouts::InUse => panic!(
            "the hub is out of the world, as it is during a dispatch: use the handler's `cx`, or \
             `world.commands()` with `CommandsExt`"
        ),
    }
    if !world.contains_resource::<Inbox>() {
        world.init_resource::<Inbox>();
    }
    world.resource_scope(|world, hub: Mut<'_, Hub<World>>| {
        let mut loan = Loan(hub.into_inner().with(world));
        inbox::deliver(&mut loan.0);
        let output = f(&mut loan.0);
        inbox::deliver(&mut loan.0);
        output
    })
}

/// Drops what a panic left unsent, which the hub's return would otherwise send while unwinding.
struct Loan<'a>(Scope<'a, World>);

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        inbox::discard_requests(self.0.world);
    }
}
