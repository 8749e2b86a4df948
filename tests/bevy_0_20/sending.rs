//! Systems, observers and hooks reach the hub through `Commands`.

use bevy_ecs::prelude::{Add, Commands, Component, On, Schedule};
use seh::bevy_0_20::CommandsExt;

use super::*;

#[test]
fn a_systems_commands_apply_in_order_and_need_no_set_up() {
    let mut world = World::new();
    let system = |mut commands: Commands| {
        let imp = commands.spawn_empty().id();
        commands.dispatch(Hit(vec![imp]));
        commands.with_hub(move |hub| _ = hub.on(imp).bind(noting("imp")));
        commands.dispatch(Say("between"));
        commands.dispatch(Hit(vec![imp]));
        commands.queue(|world: &mut World| note(world, "last"));
    };

    Schedule::default().add_systems(system).run(&mut world);
    assert_eq!(take_log(&mut world), ["between", "imp", "last"]);
}

#[test]
fn events_sent_during_a_dispatch_run_after_it_first_in_first_out() {
    let (mut world, [first, second, third]) = world_of();
    on_hit(&mut world, first, move |_, cx| {
        cx.world.commands().fire(third, Hit(vec![]));
        cx.world.commands().dispatch(Say("one"));
        cx.finish(noting("finish"));
    });
    on_hit(&mut world, second, |_, cx| cx.defer(Say("two")));
    on_hit(&mut world, third, |_, cx| cx.world.commands().dispatch(Say("three")));

    assert_eq!(hit(&mut world, [first, second]), ["finish", "one", "two", "three"]);
}

#[test]
fn what_an_aborted_event_sent_still_runs() {
    let (mut world, [hero]) = world_of();
    on_hit(&mut world, hero, |_, cx| {
        cx.world.commands().dispatch(Say("sent"));
        cx.abort();
    });
    assert_eq!(hit(&mut world, [hero]), ["sent"]);
}

#[test]
fn an_observer_binds_in_time_for_the_event_that_set_it_off() {
    #[derive(Component)]
    struct Armour;

    let (mut world, [smith, knight]) = world_of();
    world.add_observer(|added: On<Add<Armour>>, mut commands: Commands| {
        let wearer = added.entity;
        commands.with_hub(move |hub| _ = hub.on(wearer).bind(noting("armour")));
    });
    on_hit(&mut world, smith, move |_, cx| _ = cx.world.entity_mut(knight).insert(Armour));

    assert_eq!(hit(&mut world, [smith, knight]), ["armour"]);
}

#[test]
fn with_hub_nests_its_events_and_its_despawns_precede_the_next_handler() {
    let (mut world, [killer, victim]) = world_of();
    on_hit(&mut world, victim, noting("victim"));
    on_hit(&mut world, killer, move |_, cx| {
        cx.finish(noting("finish"));
        cx.world.commands().with_hub(move |hub| {
            hub.dispatch(Say("nested"))?;
            hub.world.commands().entity(victim).despawn();
            Ok(())
        });
    });

    assert_eq!(hit(&mut world, [killer, victim]), ["nested", "finish"]);
}

#[test]
fn commands_wait_for_a_hub_that_was_removed() {
    let mut world = World::new();
    world.init_resource::<Hub>();
    let hub = world.remove_resource::<Hub>().unwrap();
    world.commands().dispatch(Say("one"));
    world.commands().dispatch(Say("two"));
    world.flush();
    assert!(take_log(&mut world).is_empty());

    world.insert_resource(hub);
    assert_eq!(take_log(&mut world), ["one", "two"]);
}

#[test]
fn a_trace_shows_events_sent_through_commands() {
    let (mut world, [hero]) = world_of();
    on_hit(&mut world, hero, |_, cx| cx.world.commands().dispatch(Say("sent")));
    world.resource_mut::<Hub>().start_trace();
    hit(&mut world, [hero]);

    let trace = world.resource_mut::<Hub>().stop_trace().to_string();
    assert!(trace.contains("Say") && trace.contains("sending.rs"), "{trace}");
    assert!(!trace.contains("ext.rs"), "{trace}");
}
