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

#[derive(Clone)]
struct Charm(u64);

#[seh::listener]
impl Charm {
    #[on]
    fn add(&self, _: u64, ping: &mut Ping, _: &mut Cx<Ping, Game>) {
        ping.0 += self.0;
    }
}

/// Binds one of each kind in turn.
fn bind_nth(scope: &mut Scope<Game>, nth: u64) -> Binding {
    match nth % 4 {
        0 => scope.attach(nth, Charm(1)),
        1 => scope.on(nth).bind(|ping: &mut Ping, _| ping.0 += 1),
        2 => scope.on(nth).key(nth.to_string()).owned_by(u64::MAX).attach(Charm(1)),
        _ => scope.on_all().only_if(move |ping: &Ping, _| ping.0 == nth).bind(|it, _| it.0 += 1),
    }
}

#[test]
fn a_hub_and_its_forks_shrink_when_most_bindings_have_ended() {
    const KEPT_APART: u64 = 1_001;
    fn prune(scope: &mut Scope<Game>) {
        let all = scope.all_bindings();
        (0..).zip(all).filter(|(nth, _)| nth % KEPT_APART != 0).for_each(|(_, it)| {
            scope.disconnect(it.binding);
        });
    }
    let game = &mut Game { endless: false };
    let mut small = Hub::new();
    let least =
        measure(|| (0..100).for_each(|nth| _ = bind_nth(&mut small.with(game), nth * KEPT_APART)));

    for in_a_handler in [false, true] {
        let mut hub = Hub::new();
        let kept = measure(|| {
            let first = bind_nth(&mut hub.with(game), 0);
            (1..100 * KEPT_APART).for_each(|nth| _ = bind_nth(&mut hub.with(game), nth));
            hub.suspend(first);
            if in_a_handler {
                hub.prepare(game, Ping(0))
                    .start(|_, cx| prune(&mut cx.scope()))
                    .dispatch()
                    .unwrap();
            } else {
                prune(&mut hub.with(game));
            }
        });
        let fork = measure(|| drop(hub.clone()));
        assert!(kept.bytes_current < 6 * least.bytes_current, "{kept:?}, not {least:?}");
        assert!(fork.bytes_total < 6 * least.bytes_current as u64, "{fork:?}, not {least:?}");

        seh::__private::assert_invariants(&hub);
        for id in (0..100).map(|nth| nth * KEPT_APART) {
            assert_eq!(hub.dispatch(game, Ping(id)).unwrap().event.0, id + u64::from(id > 0));
        }
    }
}

#[test]
fn all_that_a_loop_holds_counts_against_the_backlog_and_is_freed() {
    const BACKLOG: usize = 1 << 20;
    fn again<const N: usize>(ping: &mut Ping, cx: &mut Cx<Ping, Game>) {
        ping.0 += 1;
        match N {
            0 => _ = cx.on(1).key("charm").attach(Charm(0)),
            1 => _ = cx.transfer(cx.named("charm").unwrap(), ping.0),
            2 => cx.remove(ping.0 + 1),
            3 => cx.add_tag([ping.0; 32]),
            _ => cx.reroute(),
        }
        cx.finish(again::<N>);
    }
    fn defer_twice<const N: usize>(_: &mut Ping, cx: &mut Cx<Ping, Game>) {
        for _ in 0..2 {
            let prepared = cx.prepare(Ping(0));
            let prepared = match N {
                0 => (0..30).fold(prepared, |it, _| it.finish(ignore)),
                1 => (0..200).fold(prepared, |it, _| it.to(0)),
                2 => (0..200_u64).fold(prepared, |it, tag| it.tag([tag; 8])),
                _ => prepared.attr([0_u8; 4_096]),
            };
            prepared.defer().unwrap();
        }
    }
    let loops = [again::<0>, again::<1>, again::<2>, again::<3>, again::<4>];
    let deferring = [defer_twice::<0>, defer_twice::<1>, defer_twice::<2>, defer_twice::<3>];
    for (nth, endless) in loops.into_iter().chain(deferring).enumerate() {
        let mut hub = Hub::new();
        hub.limits_mut().backlog = BACKLOG;
        hub.on(1).setup("charm").attach(Charm(0));
        hub.on(0).bind(|_: &mut Ping, cx| cx.on_abort(ignore));
        hub.on(0).bind(endless);

        let heap = measure(|| {
            let result = hub.dispatch(&mut Game { endless: false }, Ping(0));
            assert!(matches!(result, Err(Error::Backlog { .. })), "loop {nth}: {result:?}");
        });
        assert!(heap.bytes_max < 4 * BACKLOG as u64, "loop {nth}: {heap:?}");
        assert!(heap.bytes_current < 16_384, "loop {nth}: {heap:?}");
    }
}
