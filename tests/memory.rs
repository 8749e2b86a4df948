//! A hub's memory follows what is bound now, not what it has been through.

use std::collections::VecDeque;

use allocation_counter::measure;
use seh::Error;
use seh::prelude::*;

struct Game {
    endless: bool,
}

impl World for Game {
    type Target = u64;

    fn observers(&self, _: u64) -> impl IntoIterator<Item = u64> {
        0..if self.endless { u64::MAX } else { 0 }
    }

    fn parent(&self, of: u64) -> Option<u64> {
        Some(of + 1)
    }
}

#[derive(Event)]
struct Ping(#[event(target)] u64);

fn ignore(_: &mut Ping, _: &mut Cx<Ping, Game>) {}

/// Asserts that the heap is no larger after `cycles` calls than after the first thousand.
#[track_caller]
fn assert_steady(cycles: u64, mut cycle: impl FnMut(&mut Scope<Game>, u64)) {
    let (mut hub, mut game) = (Hub::new(), Game { endless: false });
    let mut scope = hub.with(&mut game);
    let early = measure(|| (0..1_000).for_each(|id| cycle(&mut scope, id)));
    let later = measure(|| (1_000..cycles).for_each(|id| cycle(&mut scope, id)));
    assert!(early.bytes_total > 0, "allocations are being counted");
    assert!(
        later.bytes_current <= 0,
        "{} bytes grew by {}",
        early.bytes_current,
        later.bytes_current
    );
}

#[test]
fn a_million_bindings_on_ever_new_targets_leave_no_trace() {
    assert_steady(1_000_000, |scope, id| {
        let binding = scope.on(id).bind(ignore);
        scope.disconnect(binding);
    });
}

#[test]
fn nor_do_they_while_others_stay_bound() {
    for crowd in [5, 13, 50, 100] {
        let mut live = VecDeque::with_capacity(crowd + 1);
        assert_steady(100_000, |scope, id| {
            live.push_back(scope.on(id).bind(ignore));
            if live.len() > crowd {
                scope.disconnect(live.pop_front());
            }
        });
    }
}

#[test]
fn nor_do_keys_owners_filters_and_removals() {
    assert_steady(50_000, |scope, id| {
        let (target, owner) = (2 * id, 2 * id + 1);
        for _ in 0..2 {
            scope.on(target).key(format!("{id:08}")).owned_by(owner).when(tag(id)).bind(ignore);
        }
        scope.remove(if id % 2 == 0 { target } else { owner });
    });
}

#[test]
fn nor_do_changes_made_inside_handlers() {
    assert_steady(50_000, |scope, id| {
        scope.on(id).once().bind(move |_: &mut Ping, cx| {
            cx.on(id).finish(ignore);
            cx.finish(ignore);
            cx.remove(id);
            cx.defer(Ping(id));
        });
        scope.dispatch(Ping(id)).unwrap();
    });
}

#[test]
fn the_buffers_that_an_endless_loop_filled_are_released() {
    fn multiply(_: &mut Ping, cx: &mut Cx<Ping, Game>) {
        cx.finish(multiply);
        cx.finish(multiply);
    }
    type Handler = fn(&mut Ping, &mut Cx<Ping, Game>);
    let loops: [Handler; 4] = [
        multiply,
        |_, cx| (0..3).for_each(|_| cx.defer(Ping(0))),
        |_, cx| drop(cx.fire(1, Ping(0))),
        |_, cx| {
            cx.world.endless = true;
            drop(cx.dispatch(Ping(1)));
        },
    ];
    for (nth, endless) in loops.into_iter().enumerate() {
        let mut hub = Hub::new();
        hub.limits_mut().work = 100_000;
        hub.on(0).bind(endless);

        let heap = measure(|| {
            let result = hub.dispatch(&mut Game { endless: false }, Ping(0));
            assert!(matches!(result, Err(Error::Work { .. })));
        });
        assert!(heap.bytes_max > 500_000 && heap.bytes_current < 4_096, "loop {nth}: {heap:?}");
    }
}
