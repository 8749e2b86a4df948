//! Errors and panics leave the hub in the world, working.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use bevy_ecs::error::FallbackErrorHandler;
use seh::bevy_0_20::CommandsExt;

use super::*;

#[derive(Event)]
#[event(world = World, start = |_, _| Err(fmt::Error.into()))]
struct Fail;

#[track_caller]
fn panic_message(f: impl FnOnce()) -> String {
    let payload = catch_unwind(AssertUnwindSafe(f)).unwrap_err();
    payload
        .downcast::<String>()
        .map_or_else(|payload| payload.downcast::<&str>().unwrap().to_string(), |text| *text)
}

#[test]
fn an_error_drops_the_events_sent_but_not_the_despawns() {
    let (mut world, [killer, victim, other]) = world_of();
    let binding = on_hit(&mut world, victim, noting("victim"));
    on_hit(&mut world, other, noting("other"));
    on_hit(&mut world, killer, move |_, cx| {
        cx.world.commands().dispatch(Say("dropped"));
        cx.world.commands().entity(victim).despawn();
        Err(fmt::Error.into())
    });

    let error = world.dispatch(Hit(vec![killer])).unwrap_err();
    assert!(error.downcast_ref::<fmt::Error>().is_some());
    assert!(!is_bound(&world, binding));
    assert_eq!(hit(&mut world, [victim, other]), ["other"]);
}

#[test]
fn a_panic_drops_the_events_sent_but_not_the_despawns() {
    let (mut world, [killer, victim, other]) = world_of();
    on_hit(&mut world, victim, noting("victim"));
    on_hit(&mut world, other, noting("other"));
    on_hit::<()>(&mut world, killer, move |_, cx| {
        cx.world.commands().dispatch(Say("applied"));
        cx.world.despawn(victim);
        cx.world.commands().dispatch(Say("still queued"));
        panic!("on purpose");
    });

    assert_eq!(panic_message(|| _ = world.dispatch(Hit(vec![killer]))), "on purpose");
    assert_eq!(hit(&mut world, [victim, other]), ["other"]);

    world.commands().dispatch(Hit(vec![killer]));
    assert_eq!(panic_message(|| world.flush()), "on purpose");
    assert_eq!(hit(&mut world, [other]), ["other"]);
}

#[test]
fn a_failed_nested_event_does_not_take_its_senders_commands_with_it() {
    let (mut world, [hero]) = world_of();
    on_hit(&mut world, hero, |_, cx| {
        cx.world.commands().dispatch(Say("kept"));
        assert!(cx.dispatch(Fail).is_err());
    });
    assert_eq!(hit(&mut world, [hero]), ["kept"]);
}

#[test]
fn the_error_of_an_event_sent_during_a_dispatch_goes_to_its_caller() {
    let (mut world, [hero]) = world_of();
    on_hit(&mut world, hero, |_, cx| cx.world.commands().dispatch(Fail));

    let error = world.dispatch(Hit(vec![hero])).unwrap_err();
    assert!(error.downcast_ref::<fmt::Error>().is_some());
}

#[test]
fn the_error_of_a_command_goes_to_bevy() {
    static SEEN: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let mut world = World::new();
    world.insert_resource(FallbackErrorHandler(|error, _| {
        SEEN.lock().unwrap().push(error.downcast_ref::<seh::Error>().unwrap().to_string());
    }));

    world.commands().dispatch(Fail);
    world.commands().with_hub(|hub| Ok(_ = hub.dispatch(Fail)?));
    world.commands().dispatch(Say("next"));
    world.flush();
    assert_eq!(*SEEN.lock().unwrap(), [fmt::Error.to_string(), fmt::Error.to_string()]);
    assert_eq!(take_log(&mut world), ["next"]);
}

#[test]
fn bevys_default_panic_leaves_the_hub_in_the_world() {
    let (mut world, [hero]) = world_of();
    on_hit(&mut world, hero, noting("hero"));
    world.commands().dispatch(Fail);

    assert!(panic_message(|| world.flush()).contains(&fmt::Error.to_string()));
    assert_eq!(hit(&mut world, [hero]), ["hero"]);
}

#[test]
fn an_endless_exchange_of_commands_meets_the_limit() {
    let (mut world, [echo]) = world_of();
    on_hit(&mut world, echo, move |_, cx| cx.world.commands().dispatch(Hit(vec![echo])));
    world.resource_mut::<Hub>().limits_mut().work = 100;

    let error = world.dispatch(Hit(vec![echo])).unwrap_err();
    assert!(matches!(error, seh::Error::Work { limit: 100, .. }));
    assert!(hit(&mut world, []).is_empty());
}

#[test]
fn dispatching_on_the_world_from_a_handler_says_what_to_use() {
    let (mut world, [hero]) = world_of();
    let binding = on_hit(&mut world, hero, |_, cx| _ = cx.world.dispatch(Say("no")));

    assert!(panic_message(|| _ = world.dispatch(Hit(vec![hero]))).contains("the handler's `cx`"));
    assert!(is_bound(&world, binding));
}
