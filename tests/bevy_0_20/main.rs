//! Bevy's `World` as a Seh world. Run with `--features bevy_0_20`.

mod choices;
mod despawn;
mod effects;
mod failure;
mod forks;
mod plugins;
mod queries;
#[cfg(feature = "bevy_0_20_reflect")]
mod reflect;
mod removal;
mod routes;
mod sending;

use bevy_ecs::prelude::{Entity, Resource, World};
use seh::bevy_0_20::{WorldExt, bevy_ecs};
use seh::{Binding, Cx, Event};

type Hub = seh::Hub<World>;

#[derive(Event)]
#[event(stages(Apply))]
struct Hit(#[event(targets)] Vec<Entity>);

/// Writes its text to the log, by its own rule.
#[derive(Event)]
#[event(world = World, start = |say, cx| note(cx.world, say.0))]
struct Say(&'static str);

#[derive(Resource, Default)]
struct Log(Vec<&'static str>);

fn world_of<const N: usize>() -> (World, [Entity; N]) {
    let mut world = World::new();
    let entities = [(); N].map(|()| world.spawn_empty().id());
    (world, entities)
}

fn note(world: &mut World, text: &'static str) {
    world.get_resource_or_init::<Log>().0.push(text);
}

fn take_log(world: &mut World) -> Vec<&'static str> {
    world.remove_resource::<Log>().unwrap_or_default().0
}

/// A handler that writes `text` to the log.
fn noting(text: &'static str) -> impl Fn(&mut Hit, &mut Cx<Hit, World>) {
    move |_, cx| note(cx.world, text)
}

/// Binds `f` for each `Hit` on `target`.
#[track_caller]
fn on_hit<R: seh::HandlerResult>(
    world: &mut World,
    target: Entity,
    f: impl Fn(&mut Hit, &mut Cx<Hit, World>) -> R + Send + Sync + 'static,
) -> Binding {
    world.with_hub(|hub| hub.on(target).bind(f))
}

/// Hits `targets`, and returns the log.
#[track_caller]
fn hit<const N: usize>(world: &mut World, targets: [Entity; N]) -> Vec<&'static str> {
    world.dispatch(Hit(targets.into())).unwrap();
    take_log(world)
}

fn is_bound(world: &World, binding: Binding) -> bool {
    world.resource::<Hub>().is_bound(binding)
}
