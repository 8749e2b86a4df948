//! What a loop repeats costs the same each time, or is charged as work. These tests count the
//! engine's comparisons and calls; `seh-bench endless` gives the times.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use seh::Error;
use seh::prelude::*;

use crate::world::*;

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// An id or a tag that counts how often it is compared, hashed or cloned.
#[derive(Clone, Copy, Debug, Eq)]
struct Counted(u64);

impl PartialEq for Counted {
    fn eq(&self, other: &Self) -> bool {
        STEPS.set(STEPS.get() + 1);
        self.0 == other.0
    }
}

impl Hash for Counted {
    fn hash<H: Hasher>(&self, state: &mut H) {
        STEPS.set(STEPS.get() + 1);
        self.0.hash(state);
    }
}

fn steps_of(run: impl FnOnce()) -> u64 {
    STEPS.set(0);
    run();
    STEPS.get()
}

/// Runs an endless loop under a limit of 20,000 units of work, and returns the steps for each unit.
fn steps_per_unit(bind: impl FnOnce(&mut Hub<Arena>), event: impl EventIn<Arena>) -> u64 {
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().work = 20_000;
    bind(&mut hub);
    let run = || assert!(matches!(hub.dispatch(&mut arena, event), Err(Error::Work { .. })));
    steps_of(run) / 20_000
}

#[test]
fn a_callback_that_adds_a_new_tag_does_not_compare_it_with_all_the_others() {
    fn again(ping: &mut Ping, cx: &mut Cx<Ping, Arena>) {
        ping.0 += 1;
        cx.add_tag(Counted(ping.0 as u64));
        assert!(cx.has_tag(Counted(1)) && cx.has_tag(Counted(ping.0 as u64)));
        cx.finish(again);
    }
    assert!(steps_per_unit(|hub| _ = hub.on(HERO).bind(again), Ping(HERO)) < 20);
}

#[test]
fn a_growing_field_of_tags_is_charged_for() {
    #[derive(Event)]
    struct Rumour(#[event(tags)] Vec<Counted>);

    fn again(rumour: &mut Rumour, cx: &mut Cx<Rumour, Arena>) {
        rumour.0.push(Counted(0));
        cx.finish(again);
    }
    assert!(steps_per_unit(|hub| _ = hub.on_all().bind(again), Rumour(Vec::new())) <= 32);
}

#[test]
fn sorting_many_waiting_handlers_again_is_charged_for() {
    fn again(_: &mut Ping, cx: &mut Cx<Ping, Arena>) {
        cx.order_by(|_, _| {
            STEPS.set(STEPS.get() + 1);
            0
        });
        cx.start(again);
    }
    let bind = |hub: &mut Hub<Arena>| {
        (0..1_000).for_each(|_| _ = hub.on(HERO).finish(say::<Ping>("")));
        hub.on(HERO).start(again);
    };
    assert!(steps_per_unit(bind, Ping(HERO)) <= 4);
}

struct Crowd;

impl World for Crowd {
    type Target = Counted;
}

#[derive(Event)]
struct Shout(#[event(targets)] Arc<[Counted]>);

#[test]
fn an_events_many_targets_are_charged_for() {
    let mut hub = Hub::<Crowd>::new();
    hub.limits_mut().work = 20_000;
    hub.on_all().bind(|shout: &mut Shout, cx| cx.defer(Shout(shout.0.clone())));
    let shout = Shout((0..1_000).map(Counted).collect());
    let run = || assert!(matches!(hub.dispatch(&mut Crowd, shout), Err(Error::Work { .. })));
    assert!(steps_of(run) / 20_000 < 5 * 32);
}

#[test]
fn evenly_spaced_ids_are_compared_no_more_than_random_ones() {
    let steps = |ids: Vec<u64>| {
        steps_of(|| {
            let mut hub = Hub::<Crowd>::new();
            ids.iter().for_each(|&id| _ = hub.on(Counted(id)).bind(|_: &mut Shout, _| ()));
            for &id in &ids {
                assert!(hub.dispatch(&mut Crowd, Shout([Counted(id)].into())).unwrap().was_heard());
            }
        })
    };
    for (count, stride) in [(30_000, 46_368), (300, 1_000_000_000), (3_000, 1 << 40)] {
        let mut rng = fastrand::Rng::with_seed(stride);
        let random = steps((0..count).map(|_| rng.u64(..)).collect());
        let spaced = steps((0..count).map(|nth| nth * stride).collect());
        assert!(spaced < random * 5 / 4, "{spaced} at a stride of {stride}, {random} at random");
    }
}

#[test]
fn handlers_bound_inside_a_handler_are_not_all_looked_at_for_each_event() {
    let (mut hub, mut arena) = fresh();
    hub.limits_mut().work = 2 * 10_000 + 1;
    hub.on(HERO).bind(|_: &mut Ping, cx| {
        for _ in 0..10_000 {
            cx.on(GUARD).priority(1).once().bind(|_: &mut Ping, cx| cx.world.hp[GUARD] += 1);
            cx.on(GUARD).bind(|_: &mut Ping, cx| cx.stop());
            cx.dispatch(Ping(GUARD))?;
        }
        Ok(())
    });
    hub.dispatch(&mut arena, Ping(HERO)).unwrap();
    assert_eq!(arena.wounds()[GUARD], -10_000);
}
