//! `ChildOf` is the parent, and `SeenBy` the observer.

use bevy_ecs::prelude::{ChildOf, RelationshipTarget};
use seh::bevy_0_20::{CommandsExt, SeenBy, Sees};

use super::*;

fn town() -> (World, [Entity; 3]) {
    let (mut world, [hero, room, town]) = world_of();
    for (entity, name) in [(town, "town"), (room, "room"), (hero, "hero")] {
        on_hit(&mut world, entity, noting(name));
    }
    (world, [hero, room, town])
}

#[test]
fn a_fired_event_climbs_child_of_and_a_dispatched_one_does_not() {
    let (mut world, [hero, room, town]) = town();
    world.entity_mut(hero).insert(ChildOf(room));
    world.entity_mut(room).insert(ChildOf(town));

    world.fire(hero, Hit(vec![])).unwrap();
    assert_eq!(take_log(&mut world), ["hero", "room", "town"]);
    world.commands().fire(room, Hit(vec![]));
    world.flush();
    assert_eq!(take_log(&mut world), ["room", "town"]);
    assert_eq!(hit(&mut world, [hero]), ["hero"]);
}

#[test]
fn a_dispatched_event_spreads_along_seen_by_and_a_fired_one_does_not() {
    let (mut world, [hero, room, town]) = town();
    world.entity_mut(hero).insert(SeenBy(room));
    world.entity_mut(room).insert(SeenBy(town));
    world.entity_mut(town).insert(SeenBy(hero));

    assert_eq!(hit(&mut world, [hero]), ["hero", "room", "town"]);
    assert_eq!(world.get::<Sees>(room).unwrap().collection(), &[hero]);
    world.fire(hero, Hit(vec![])).unwrap();
    assert_eq!(take_log(&mut world), ["hero"]);
}

#[test]
fn despawning_an_observer_only_breaks_the_link() {
    let (mut world, [hero, room, _]) = town();
    world.entity_mut(hero).insert(SeenBy(room));
    world.despawn(room);

    assert_eq!(world.entity(hero).get::<SeenBy>(), None);
    assert_eq!(hit(&mut world, [hero]), ["hero"]);
}
