//! The endless loops: one for each loop and each growing buffer that a handler can drive.

use std::hint::black_box;

use seh::prelude::*;

use super::maze::{ECHO, Ear, Echo, FOE, HERO, Maze, Ping, Shout, id};

pub(super) struct Loop {
    /// What the command line calls it.
    pub(super) name: &'static str,
    pub(super) description: &'static str,
    pub(super) set_up: SetUp,
}

type SetUp = fn(&mut Hub<Maze>, &mut Maze);
type EchoCx<'a> = Cx<'a, Echo, Maze>;

const fn case(name: &'static str, description: &'static str, set_up: SetUp) -> Loop {
    Loop { name, description, set_up }
}

pub(super) fn all() -> impl Iterator<Item = &'static Loop> {
    [NESTING, QUEUEING, DEFERRING, ROUTING, BINDING, SEARCHING].into_iter().flatten()
}

/// How many bindings, handlers or targets stand beside a loop, to make each round of it slow.
const CROWD: u64 = 10_000;

const NESTING: &[Loop] = &[
    case("nest", "A handler dispatches its own event", |hub, _| {
        hub.on(HERO).bind(|_: &mut Echo, cx| Ok(cx.dispatch(ECHO).map(drop)?));
    }),
    case("nest-twice", "… twice, ignoring the errors", |hub, _| {
        _ = hub.on(HERO).bind(nest_twice)
    }),
    case("nest-traced", "… and is traced", |hub, _| {
        hub.on(HERO).bind(nest_twice);
        hub.start_trace();
    }),
    case("replace-twice", "120 effects each say \"two instead\"", |hub, _| {
        for _ in 0..120 {
            hub.on(HERO).start(|_: &mut Echo, cx| {
                cx.replace(ECHO)?;
                cx.replace(ECHO)?;
                Ok(())
            });
        }
    }),
    case("fail-deep", "A callback, 100 events deep, ignores a failure and repeats", |hub, _| {
        hub.on(FOE).bind(|_: &mut Ping, _| -> seh::Result { Err("it fails".into()) });
        for depth in 0..100 {
            let next = Echo::to(id(depth + 1));
            hub.on(id(depth)).bind(move |_: &mut Echo, cx| Ok(cx.dispatch(next).map(drop)?));
        }
        hub.on(id(100)).bind(|_: &mut Echo, cx| repeat(cx, 1, |_, cx, _| ping(cx)));
    }),
];

const QUEUEING: &[Loop] = &[
    case("queue", "A callback queues itself", |hub, _| _ = hub.on(HERO).bind(requeue::<1, 0>)),
    case("queue-twice", "… twice", |hub, _| _ = hub.on(HERO).bind(requeue::<2, 0>)),
    case("queue-64", "… twice, capturing 64 bytes", |hub, _| {
        hub.on(HERO).bind(requeue::<2, 64>);
    }),
    case("queue-1024", "… twice, capturing 1 KiB", |hub, _| {
        hub.on(HERO).bind(requeue::<2, 1024>);
    }),
    case("queue-past", "… once, and another for a step that is past", |hub, _| {
        forever(hub, |_, cx, _| cx.start(|_, _| ()));
    }),
    case("tag", "… once, and adds a new tag", |hub, _| {
        forever(hub, |_, cx, round| cx.add_tag(round));
    }),
    case("tag-ask", "… once, adds a new tag, and asks for another", |hub, _| {
        forever(hub, |_, cx, round| {
            cx.add_tag(round);
            black_box(cx.has_tag(round + 1));
        });
    }),
    case("choose", "… once, and asks the world to choose, in a trace", |hub, _| {
        forever(hub, |_, cx, round| drop(cx.choose(round, [true, false])));
        hub.start_trace();
    }),
];

const DEFERRING: &[Loop] = &[
    case("defer", "A handler defers its own event", |hub, _| _ = hub.on(HERO).bind(defer::<1>)),
    case("defer-twice", "… twice", |hub, _| _ = hub.on(HERO).bind(defer::<2>)),
    case("defer-refused", "… once, beside 500 bindings whose `only_if` says no", |hub, _| {
        hub.on(HERO).bind(defer::<1>);
        for _ in 0..500 {
            hub.on(HERO).only_if(|_: &Echo, _| black_box(false)).bind(|_, _| ());
        }
    }),
    case("defer-suspended", "… once, beside 500 suspended bindings", |hub, _| {
        hub.on(HERO).bind(defer::<1>);
        for _ in 0..500 {
            let binding = hub.on(HERO).bind(|_: &mut Echo, _| ());
            hub.suspend(binding);
        }
    }),
    case("defer-callbacks", "… twice, prepared with 30 callbacks", |hub, _| {
        defer_prepared(hub, 30, |echo, _| echo.finish(|_, _| ()));
    }),
    case("defer-targets", "… twice, prepared with 200 targets", |hub, _| {
        defer_prepared(hub, 200, |echo, nth| echo.to(id(nth)));
    }),
    case("defer-tags", "… twice, prepared with 30 tags", |hub, _| {
        defer_prepared(hub, 30, |echo, nth| echo.tag(nth));
    }),
    case("defer-attr", "… twice, prepared with an attribute of 4 KiB", |hub, _| {
        defer_prepared(hub, 1, |echo, _| echo.attr([0_u8; 4096]));
    }),
];

const ROUTING: &[Loop] = &[
    case("observers", "`observers` yields new ids for ever", |_, maze| {
        maze.has_endless_observers = true;
    }),
    case("cycle", "`parent` has a cycle of 3", |_, maze| maze.cycle = 3),
    case("cycle-long", "… of a million", |_, maze| maze.cycle = 1_000_000),
    case("targets", "A callback sends an event to 10,000 targets, and repeats", |hub, _| {
        forever(hub, |_, cx, _| drop(cx.dispatch(Shout((0..CROWD).map(id).collect()))));
    }),
    case("reroute-new", "A callback reroutes to a new target, and repeats", |hub, _| {
        forever(hub, |echo, cx, round| {
            echo.target = id(round);
            cx.reroute();
        });
    }),
    case("reroute", "… to the same target, beside 10,000 waiting handlers", |hub, _| {
        add_waiting_crowd(hub);
        forever(hub, |_, cx, _| cx.reroute());
    }),
    case("order", "A callback reverses 10,000 waiting handlers, and repeats", |hub, _| {
        add_waiting_crowd(hub);
        forever(hub, |_, cx, round| match round % 2 {
            0 => cx.order_by(|waiting, _| waiting.binding),
            _ => cx.order_by(|waiting, _| std::cmp::Reverse(waiting.binding)),
        });
    }),
];

const BINDING: &[Loop] = &[
    case("attach", "A callback attaches a listener, and repeats", |hub, _| {
        forever(hub, |_, cx, round| _ = cx.attach(FOE, Ear(round)));
    }),
    case("attach-new", "… to a new target, with a new owner and key", |hub, _| {
        forever(hub, |_, cx, round| {
            cx.on(id(round)).owned_by([round, 1]).key(round.to_string()).attach(Ear(round));
        });
    }),
    case("attach-keyed", "… in place of the last, by its key", |hub, _| {
        forever(hub, |_, cx, round| _ = cx.on(FOE).key("ear").attach(Ear(round)));
    }),
    case("attach-named", "… with a new set-up name, and disconnects it", |hub, _| {
        forever(hub, |_, cx, round| {
            let ear = cx.on(FOE).setup(round.to_string()).attach(Ear(round));
            cx.disconnect(ear);
        });
    }),
    case("attach-suspend", "… and suspends it", |hub, _| {
        forever(hub, |_, cx, round| {
            let ear = cx.attach(FOE, Ear(round));
            cx.suspend(ear);
        });
    }),
    case("attach-send", "… and sends an event to its target", |hub, _| {
        forever(hub, |_, cx, round| {
            cx.attach(FOE, Ear(round));
            ping(cx);
        });
    }),
    case("attach-once", "… with `once`, and sends an event to its target", |hub, _| {
        forever(hub, |_, cx, round| {
            cx.on(FOE).once().attach(Ear(round));
            ping(cx);
        });
    }),
    case("attach-elsewhere", "… to a new target, and sends an event there", |hub, _| {
        forever(hub, |_, cx, round| {
            cx.attach(id(round), Ear(round));
            drop(cx.dispatch(Ping(id(round))));
        });
    }),
    case("attach-unheard", "… and sends its target an event of another type", |hub, _| {
        forever(hub, |_, cx, round| {
            cx.attach(FOE, Ear(round));
            drop(cx.dispatch(Echo::to(FOE)));
        });
    }),
    case("copy", "A callback copies a listener, and repeats", |hub, _| {
        let ear = hub.attach(FOE, Ear(0));
        forever(hub, move |_, cx, _| _ = cx.copy(ear, FOE));
    }),
    case("transfer", "A callback transfers a listener to a new target, and repeats", |hub, _| {
        let ear = hub.attach(FOE, Ear(0));
        forever(hub, move |_, cx, round| _ = cx.transfer(ear, id(round)));
    }),
    case("transfer-send", "… away and back, and sends it an event", |hub, _| {
        let ear = hub.attach(FOE, Ear(0));
        forever(hub, move |_, cx, _| {
            cx.transfer(ear, id(1));
            cx.transfer(ear, FOE);
            ping(cx);
        });
    }),
];

const SEARCHING: &[Loop] = &[
    case("remove", "A callback removes a new target, beside 10,000 waiting handlers", |hub, _| {
        add_waiting_crowd(hub);
        forever(hub, |_, cx, round| {
            cx.attach(id(round), Ear(round));
            cx.remove(id(round));
        });
    }),
    case(
        "remove-send",
        "A callback removes a target of 10,000 listeners, and sends to it",
        |hub, _| {
            add_listening_crowd(hub);
            forever(hub, |_, cx, _| {
                cx.remove(FOE);
                ping(cx);
            });
        },
    ),
    case("find", "A callback looks for a key and a set-up name among 10,000 bindings", |hub, _| {
        add_listening_crowd(hub);
        forever(hub, |_, cx, _| _ = black_box((cx.keyed(FOE, "ear"), cx.named("ear"))));
    }),
];

/// Makes a callback run `step` and queue itself again. `step` is given the round, from 1.
fn forever(hub: &mut Hub<Maze>, step: impl Step) {
    hub.on_all().once().bind(move |_: &mut Echo, cx| repeat(cx, 1, step));
}

trait Step: Fn(&mut Echo, &mut EchoCx, u64) + Copy + Send + Sync + 'static {}

impl<F: Fn(&mut Echo, &mut EchoCx, u64) + Copy + Send + Sync + 'static> Step for F {}

fn repeat(cx: &mut EchoCx, round: u64, step: impl Step) {
    cx.finish(move |echo, cx| {
        step(echo, cx, round);
        repeat(cx, round + 1, step);
    });
}

fn ping(cx: &mut EchoCx) {
    drop(cx.dispatch(Ping(FOE)));
}

/// Their priority is below that of `forever`'s callback, so they never get to run.
fn add_waiting_crowd(hub: &mut Hub<Maze>) {
    for _ in 0..CROWD {
        hub.on(HERO).priority(-1).finish(|_: &mut Echo, _| ());
    }
}

fn add_listening_crowd(hub: &mut Hub<Maze>) {
    for nth in 0..CROWD {
        hub.attach(FOE, Ear(nth));
    }
}

fn nest_twice(_: &mut Echo, cx: &mut EchoCx) {
    (0..2).for_each(|_| drop(cx.dispatch(ECHO)));
}

fn requeue<const COPIES: usize, const BYTES: usize>(_: &mut Echo, cx: &mut EchoCx) {
    for _ in 0..COPIES {
        let captured = black_box([0_u8; BYTES]);
        cx.finish(move |echo, cx| {
            black_box(captured);
            requeue::<COPIES, BYTES>(echo, cx);
        });
    }
}

fn defer<const COPIES: usize>(_: &mut Echo, cx: &mut EchoCx) {
    (0..COPIES).for_each(|_| cx.defer(ECHO));
}

type AddExtra = for<'a> fn(seh::Prepared<'a, Echo, Maze>, u64) -> seh::Prepared<'a, Echo, Maze>;

/// Makes a handler defer its own event twice, each time with `count` extras.
fn defer_prepared(hub: &mut Hub<Maze>, count: u64, add_extra: AddExtra) {
    hub.on(HERO).bind(move |_: &mut Echo, cx| {
        for _ in 0..2 {
            (0..count).fold(cx.prepare(ECHO), add_extra).defer()?;
        }
        Ok(())
    });
}
