//! The resources that answer failures and watch events.

use seh::bevy_0_20::{FailureAnswerer, Watcher};
use seh::{Ending, Recovery};

use super::*;

#[test]
fn the_failure_answerer_decides_what_follows_an_error() {
    let (mut world, [orc]) = world_of();
    let broken = on_hit(&mut world, orc, |_, _| -> seh::Result { Err("broken".into()) });
    on_hit(&mut world, orc, noting("next"));
    assert!(world.dispatch(Hit(vec![orc])).is_err());

    world.insert_resource(FailureAnswerer(|_, _| Recovery::Continue));
    assert_eq!(hit(&mut world, [orc]), ["next"]);
    assert!(is_bound(&world, broken));

    world.insert_resource(FailureAnswerer(|world, failure| {
        assert_eq!(failure.error.to_string(), "broken");
        note(world, "asked");
        Recovery::Disconnect
    }));
    assert_eq!(hit(&mut world, [orc]), ["asked", "next"]);
    assert!(!is_bound(&world, broken));
}

#[test]
fn an_entity_that_the_failure_answerer_despawns_hears_no_more() {
    let (mut world, [orc, elf]) = world_of();
    on_hit(&mut world, orc, |_, _| -> seh::Result { Err("broken".into()) });
    on_hit(&mut world, orc, noting("orc"));
    on_hit(&mut world, elf, noting("elf"));
    world.insert_resource(FailureAnswerer(|world, failure| {
        world.despawn(failure.holder.unwrap());
        Recovery::Continue
    }));
    assert_eq!(hit(&mut world, [orc, elf]), ["elf"]);
}

#[test]
fn the_watcher_sees_each_event_begin_and_end() {
    let (mut world, [orc]) = world_of();
    on_hit(&mut world, orc, |_, cx| {
        cx.dispatch(Say("ouch")).unwrap();
        cx.abort();
    });
    world.insert_resource(Watcher(|world, moment, event| {
        assert_eq!(moment.depth, usize::from(event.get::<Say>().is_some()));
        let text = match moment.ending {
            None => "sent",
            Some(Ending::Done) => "done",
            Some(Ending::Aborted) => "aborted",
            Some(other) => panic!("no event ends as {other:?}"),
        };
        note(world, text);
    }));
    assert_eq!(hit(&mut world, [orc]), ["sent", "sent", "ouch", "done", "aborted"]);

    world.remove_resource::<Watcher>();
    assert_eq!(hit(&mut world, [orc]), ["ouch"]);
}
