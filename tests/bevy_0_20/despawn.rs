//! A despawn removes the entity's bindings before the next handler is called.

use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::{ChildOf, Commands, Component, Mut, ResMut};
use bevy_ecs::system::RunSystemOnce;
use bevy_ecs::world::DeferredWorld;
use seh::bevy_0_20::CommandsExt;

use super::*;

/// Checks that a handler which calls `kill` silences the next target, and no other.
#[track_caller]
fn assert_silences(kill: fn(&mut World, Entity)) {
    let (mut world, [killer, victim, bystander]) = world_of();
    on_hit(&mut world, killer, move |_, cx| kill(cx.world, victim));
    let binding = on_hit(&mut world, victim, noting("victim"));
    on_hit(&mut world, bystander, noting("bystander"));

    assert_eq!(hit(&mut world, [killer, victim, bystander]), ["bystander"]);
    assert!(!is_bound(&world, binding));
}

#[test]
fn in_a_handler() {
    assert_silences(|world, victim| _ = world.despawn(victim));
}

#[test]
fn by_a_command() {
    assert_silences(|world, victim| world.commands().entity(victim).despawn());
}

#[test]
fn by_a_hook() {
    #[derive(Component)]
    #[component(on_add = doom)]
    struct Doomed;

    fn doom(mut world: DeferredWorld, context: HookContext) {
        world.commands().entity(context.entity).despawn();
    }

    assert_silences(|world, victim| _ = world.entity_mut(victim).insert(Doomed));
}

#[test]
fn of_an_ancestor() {
    assert_silences(|world, victim| {
        let parent = world.spawn_empty().add_child(victim).id();
        let grandparent = world.spawn_empty().add_child(parent).id();
        world.despawn(grandparent);
    });
}

#[test]
fn after_the_entity_was_cleared() {
    assert_silences(|world, victim| {
        world.entity_mut(victim).clear();
        world.despawn(victim);
    });
}

#[test]
fn between_dispatches_at_once_with_children_and_what_they_own() {
    let (mut world, [parent, child, other]) = world_of();
    world.entity_mut(child).insert(ChildOf(parent));
    let gone = world.with_hub(|hub| {
        [
            hub.on(parent).bind(noting("parent")),
            hub.on(child).bind(noting("child")),
            hub.on(other).owned_by(child).bind(noting("owned")),
            hub.on_all().owned_by(parent).bind(noting("all")),
        ]
    });
    on_hit(&mut world, other, noting("other"));

    world.despawn(parent);
    assert_eq!(gone.map(|binding| is_bound(&world, binding)), [false; 4]);
    assert_eq!(hit(&mut world, [parent, child, other]), ["other"]);
}

#[test]
fn drops_the_callbacks_that_the_entity_queued() {
    let (mut world, [victim, killer]) = world_of();
    on_hit(&mut world, victim, |_, cx| cx.finish(noting("victim's callback")));
    on_hit(&mut world, killer, move |_, cx| {
        cx.at(HitStage::Apply, move |_, cx| _ = cx.world.despawn(victim));
        cx.finish(noting("killer's callback"));
    });
    world.with_hub(|hub| hub.on(victim).finish(noting("victim's handler")));

    assert_eq!(hit(&mut world, [victim, killer]), ["killer's callback"]);
}

#[test]
fn of_the_running_handlers_own_target() {
    let (mut world, [victim]) = world_of();
    on_hit(&mut world, victim, move |_, cx| {
        cx.world.despawn(victim);
        cx.finish(noting("callback"));
        note(cx.world, "last words");
    });
    on_hit(&mut world, victim, noting("neighbour"));

    assert_eq!(hit(&mut world, [victim]), ["last words"]);
}

#[test]
fn before_a_nested_event() {
    let (mut world, [killer, victim]) = world_of();
    on_hit(&mut world, victim, noting("victim"));
    on_hit(&mut world, killer, move |_, cx| {
        cx.dispatch(Hit(vec![victim]))?;
        cx.world.despawn(victim);
        cx.dispatch(Hit(vec![victim]))?;
        Ok(())
    });

    assert_eq!(hit(&mut world, [killer]), ["victim"]);
}

#[test]
fn between_two_events_of_one_scope() {
    let (mut world, [victim]) = world_of();
    world.with_hub(|hub| {
        hub.on(victim).bind(noting("victim"));
        hub.dispatch(Hit(vec![victim])).unwrap();
        hub.world.despawn(victim);
        hub.dispatch(Hit(vec![victim])).unwrap();
    });
    assert_eq!(take_log(&mut world), ["victim"]);
}

#[test]
fn of_an_entity_bound_during_the_dispatch() {
    let (mut world, [first, second, victim]) = world_of();
    on_hit(&mut world, first, move |_, cx| _ = cx.on(victim).bind(noting("victim")));
    on_hit(&mut world, second, move |_, cx| _ = cx.world.despawn(victim));
    world.with_hub(|hub| hub.on_all().bind(noting("done")));

    assert_eq!(hit(&mut world, [first, second, victim]), ["done"]);
}

#[test]
fn of_an_entity_bound_through_the_resource() {
    let (mut world, [early, late]) = world_of();
    world.init_resource::<Hub>();
    let before = world.resource_mut::<Hub>().on(early).bind(noting("early"));
    world.despawn(early);
    world.despawn(late);
    let after = world.resource_mut::<Hub>().on(late).bind(noting("late"));

    assert!(hit(&mut world, [early, late]).is_empty());
    assert!(!is_bound(&world, before) && !is_bound(&world, after));
}

#[test]
fn of_an_entity_bound_before_it_was_spawned() {
    let mut world = World::new();
    world.init_resource::<Hub>();
    let summon = |mut hub: ResMut<Hub>, mut commands: Commands| {
        commands.dispatch(Say("first"));
        let imp = commands.spawn_empty().id();
        commands.dispatch(Hit(vec![imp]));
        hub.on(imp).bind(noting("imp"));
        commands.entity(imp).despawn();
        commands.dispatch(Hit(vec![imp]));
    };

    world.run_system_once(summon).unwrap();
    assert_eq!(take_log(&mut world), ["first", "imp"]);
}

#[test]
fn comes_before_an_event_that_a_despawn_hook_sends() {
    #[derive(Component)]
    #[component(on_despawn = curse)]
    struct Cursed;

    fn curse(mut world: DeferredWorld, context: HookContext) {
        world.commands().dispatch(Hit(vec![context.entity]));
    }

    let mut world = World::new();
    let victim = world.spawn(Cursed).id();
    on_hit(&mut world, victim, noting("victim"));
    world.with_hub(|hub| hub.on_all().bind(noting("all")));

    world.despawn(victim);
    assert_eq!(take_log(&mut world), ["all"]);
}

#[test]
fn under_the_users_own_resource_scope() {
    let (mut world, [killer, victim]) = world_of();
    world.init_resource::<Hub>();
    world.resource_scope(|world, mut hub: Mut<Hub>| {
        hub.on(killer).bind(move |_: &mut Hit, cx| {
            cx.world.despawn(victim);
            cx.world.commands().dispatch(Say("deferred"));
        });
        hub.on(victim).bind(noting("victim"));
        hub.dispatch(world, Hit(vec![killer, victim])).unwrap();
        world.commands().dispatch(Say("on return"));
        world.flush();
    });
    assert_eq!(take_log(&mut world), ["deferred", "on return"]);
}

#[test]
fn clearing_is_not_despawning() {
    let (mut world, [hero]) = world_of();
    let binding = on_hit(&mut world, hero, noting("hero"));
    world.entity_mut(hero).clear();
    assert_eq!(hit(&mut world, [hero]), ["hero"]);

    world.despawn(hero);
    assert!(!is_bound(&world, binding));
}
