//! Forks of the hub resource. Saves need a feature of Bevy's, so `docs/bevy.md` tests them.

use std::mem;

use seh::bevy_0_20::CommandsExt;

use super::*;

#[test]
fn a_fork_put_in_the_hubs_place_loses_the_entities_despawned_since() {
    let (mut world, [dead, alive]) = world_of();
    on_hit(&mut world, dead, noting("dead"));
    on_hit(&mut world, alive, noting("alive"));
    let fork = world.resource::<Hub>().clone();
    world.despawn(dead);
    assert_eq!(hit(&mut world, [dead, alive]), ["alive"]);

    world.insert_resource(fork);
    assert_eq!(hit(&mut world, [dead, alive]), ["alive"]);
}

#[test]
fn a_hub_swapped_out_and_back_loses_the_entities_despawned_meanwhile() {
    let (mut world, [dead, alive]) = world_of();
    on_hit(&mut world, dead, noting("dead"));
    on_hit(&mut world, alive, noting("alive"));
    let original = mem::take(&mut *world.resource_mut::<Hub>());
    world.despawn(dead);
    assert!(hit(&mut world, [dead, alive]).is_empty());

    *world.resource_mut::<Hub>() = original;
    assert_eq!(hit(&mut world, [dead, alive]), ["alive"]);
}

#[test]
fn a_fork_run_inside_a_dispatch_leaves_the_inbox_alone() {
    let (mut world, [killer, victim]) = world_of();
    on_hit(&mut world, victim, noting("victim"));
    let fork = world.resource::<Hub>().clone();
    on_hit(&mut world, killer, move |_, cx| {
        cx.world.commands().dispatch(Say("deferred"));
        cx.world.despawn(victim);
        fork.clone().dispatch(cx.world, Say("fork")).unwrap();
        cx.finish(noting("finish"));
    });

    assert_eq!(hit(&mut world, [killer, victim]), ["fork", "finish", "deferred"]);
}
