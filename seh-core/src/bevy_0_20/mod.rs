//! Bevy 0.20's [`World`] as a Seh world.
//!
//! Targets are [`Entity`] ids. A fired event climbs [`ChildOf`], and a dispatched one spreads along
//! [`SeenBy`]. `Hub<World>` is a resource, which the first use of [`WorldExt`] or [`CommandsExt`]
//! inserts if you have not. Despawning an entity [removes](crate::Hub::remove) it from that hub.
//!
//! Both preludes have a `World` and an `Event`, so import names one by one.
//!
//! ```
//! # use seh::bevy_0_20::bevy_ecs;
//! use bevy_ecs::prelude::{Component, Entity, World};
//! use seh::bevy_0_20::WorldExt;
//!
//! #[derive(Component)]
//! struct Health(i32);
//!
//! #[derive(seh::Event)]
//! struct Damage(#[event(target)] Entity, i32);
//!
//! let mut world = World::new();
//! let orc = world.spawn(Health(10)).id();
//! let wound = world.with_hub(|hub| {
//!     hub.on(orc).finish(|&mut Damage(victim, amount), cx| {
//!         cx.world.get_mut::<Health>(victim).ok_or("no health")?.0 -= amount;
//!         Ok(())
//!     })
//! });
//!
//! world.dispatch(Damage(orc, 3))?;
//! assert_eq!(world.get::<Health>(orc).map(|health| health.0), Some(7));
//!
//! world.despawn(orc);
//! assert!(!world.with_hub(|hub| hub.is_bound(wound)));
//! # Ok::<(), seh::Error>(())
//! ```
//!
//! # Queries
//!
//! An ordinary system that takes `&World` can ask a query:
//! `world.resource::<Hub<World>>().query(world, ..)`. It calls no binding of a despawned entity.
//!
//! # During a dispatch
//!
//! Handlers get the whole world, so the hub is out of it until the dispatch ends. Handlers use
//! their [`Cx`](crate::Cx), and the hooks, observers and systems that they set off use
//! [`CommandsExt`]. The world's commands are applied after each handler and before each nested
//! event, and despawned entities lose their bindings then.

mod despawn;
mod ext;
mod inbox;
mod resource;
mod whereabouts;

use alloc::vec::Vec;

/// The version of `bevy_ecs` that this module is for.
pub use bevy_ecs_0_20 as bevy_ecs;
#[cfg(feature = "bevy_0_20_reflect")]
use bevy_reflect_0_20 as bevy_reflect;
pub use ext::{CommandsExt, WorldExt};

use self::bevy_ecs::prelude::{ChildOf, Component, Entity, Resource, World};
#[cfg(feature = "bevy_0_20_reflect")]
use self::bevy_ecs::reflect::ReflectComponent;
use crate::engine::HostHooks;
use crate::{AnyEvent, Choice, Failure, Moment, Recovery};

impl crate::World for World {
    type Target = Entity;

    fn observers(&self, of: Entity) -> impl IntoIterator<Item = Entity> {
        self.get::<SeenBy>(of).map(|seen_by| seen_by.0)
    }

    fn parent(&self, of: Entity) -> Option<Entity> {
        self.get::<ChildOf>(of).map(ChildOf::parent)
    }

    fn answer_choice(&mut self, choice: &Choice) -> Option<usize> {
        self.get_resource::<Answerer>()?.0(self, choice)
    }

    fn answer_failure(&mut self, failure: &Failure<Entity>) -> Recovery {
        let answerer = self.get_resource::<FailureAnswerer>().copied();
        answerer.map_or(Recovery::Fail, |answerer| answerer.0(self, failure))
    }

    fn watch_event(&mut self, moment: Moment, event: &dyn AnyEvent) {
        if let Some(&Watcher(watch)) = self.get_resource() {
            watch(self, moment, event);
        }
    }

    const __HOST: Option<HostHooks<Self>> = Some(HostHooks {
        sync: |mut scope| inbox::deliver(&mut scope),
        is_watched: |world| world.contains_resource::<Watcher>(),
        is_gone: |world, entity| world.entities().get(entity).is_err(),
    });
}

/// The resource that [answers choices](crate::World::answer_choice) for a Bevy world. Without it,
/// none is answered.
#[derive(Resource, Clone, Copy, Debug)]
pub struct Answerer(pub fn(&mut World, &Choice) -> Option<usize>);

/// The resource that [answers failures](crate::World::answer_failure) for a Bevy world. Without it,
/// a handler's error fails its event.
#[derive(Resource, Clone, Copy, Debug)]
pub struct FailureAnswerer(pub fn(&mut World, &Failure<Entity>) -> Recovery);

/// The resource that [watches events](crate::World::watch_event) for a Bevy world.
#[derive(Resource, Clone, Copy, Debug)]
pub struct Watcher(pub fn(&mut World, Moment, &dyn AnyEvent));

/// The entity that [observes](crate::World::observers) this one, as a room does its visitors.
///
/// An observer may have an observer of its own. Despawning either end only breaks the link.
///
/// ```
/// # use seh::bevy_0_20::bevy_ecs;
/// use bevy_ecs::prelude::{Entity, World};
/// use seh::bevy_0_20::{SeenBy, WorldExt};
///
/// #[derive(seh::Event)]
/// struct Attack(#[event(target)] Entity);
///
/// let mut world = World::new();
/// let temple = world.spawn_empty().id();
/// let pilgrim = world.spawn(SeenBy(temple)).id();
/// world.with_hub(|hub| hub.on(temple).bind(|_: &mut Attack, cx| cx.abort()));
/// assert!(world.dispatch(Attack(pilgrim))?.is_aborted());
///
/// world.entity_mut(pilgrim).remove::<SeenBy>();
/// assert!(!world.dispatch(Attack(pilgrim))?.is_aborted());
/// # Ok::<(), seh::Error>(())
/// ```
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "bevy_0_20_reflect",
    derive(bevy_reflect::Reflect),
    reflect(Component, Clone, Debug, PartialEq),
    type_path = "seh::bevy_0_20"
)]
#[relationship(relationship_target = Sees)]
pub struct SeenBy(#[entities] pub Entity);

/// The entities that are [`SeenBy`] this one. Bevy keeps it up to date; read it through
/// [`RelationshipTarget`](bevy_ecs::relationship::RelationshipTarget).
#[derive(Component, Debug, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "bevy_0_20_reflect",
    derive(bevy_reflect::Reflect),
    reflect(Component, Debug, PartialEq),
    type_path = "seh::bevy_0_20"
)]
#[relationship_target(relationship = SeenBy)]
pub struct Sees(Vec<Entity>);
