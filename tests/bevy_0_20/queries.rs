//! Queries from ordinary systems.

use bevy_ecs::system::RunSystemOnce;

use super::*;

#[derive(Event)]
#[event(query, stages(Add))]
struct Armour(#[event(targets)] Vec<Entity>, u32);

/// Asks from a system that can only read the world.
fn armour<const N: usize>(world: &mut World, of: [Entity; N]) -> u32 {
    let system = move |world: &World| {
        world.resource::<Hub>().query(world, Armour(of.into(), 0)).unwrap().event.1
    };
    world.run_system_once(system).unwrap()
}

#[test]
fn a_system_that_reads_the_world_asks_a_query() {
    let (mut world, [knight, squire]) = world_of();
    world.with_hub(|hub| hub.on(knight).once().adjust(ArmourStage::Add, |it, _| it.1 += 3));
    assert_eq!([knight, knight, squire].map(|of| armour(&mut world, [of])), [3, 3, 0]);
}

#[test]
fn a_query_calls_no_binding_of_a_despawned_entity() {
    let (mut world, [dead, alive]) = world_of();
    world.with_hub(|hub| {
        hub.on(alive).adjust(ArmourStage::Add, |it, _| it.1 += 1);
        hub.on(dead).adjust(ArmourStage::Add, |it, _| it.1 += 10);
        hub.on(alive).owned_by(dead).adjust(ArmourStage::Add, |it, _| it.1 += 100);
        hub.on_all().owned_by(dead).adjust(ArmourStage::Add, |it, _| it.1 += 1_000);
    });
    let fork = world.resource::<Hub>().clone();
    assert_eq!(armour(&mut world, [dead, alive]), 1_111);

    world.despawn(dead);
    assert_eq!(armour(&mut world, [dead, alive]), 1);
    // Nothing has told the fork of the despawn.
    assert_eq!(fork.query(&world, Armour(vec![dead, alive], 0)).unwrap().event.1, 1);
}
