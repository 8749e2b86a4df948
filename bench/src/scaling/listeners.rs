//! The shapes in which a quadratic path could hide, with listeners.

use std::cmp::Reverse;
use std::ops::Range;

use seh::catalogue::Hook;
use seh::prelude::*;
use serde::{Deserialize, Serialize};

use super::graph::*;
use super::{Line, Trial};
use crate::checksum::Checksum;
use crate::measure::{shuffled, timed};

pub(super) const ALL: &[(&str, Line)] = &[
    ("listeners apart: attaching", |size| attach(Layout::Apart, size)),
    ("listeners apart: one event", |size| dispatch(Layout::Apart, size)),
    ("listeners apart: disconnecting at random", |size| disconnect(Layout::Apart, size)),
    ("listeners on one target: attaching", |size| attach(Layout::OneTarget, size)),
    ("listeners on one target: one event", |size| dispatch(Layout::OneTarget, size)),
    ("listeners on one target: disconnecting at random", |size| {
        disconnect(Layout::OneTarget, size)
    }),
    ("listeners on one target: removing it", |size| remove(Layout::OneTarget, 0, size)),
    ("listeners on one target: mixed priorities", attach_mixed),
    ("hooked listeners on one target: attaching", attach_hooked),
    ("listeners of one owner: attaching", |size| attach(Layout::OneOwner, size)),
    ("listeners of one owner: disconnecting at random", |size| disconnect(Layout::OneOwner, size)),
    ("listeners of one owner: removing it", |size| remove(Layout::OneOwner, OWNER, size)),
    ("in a handler: attaching to one target", |size| attach_inside(Layout::OneTarget, size)),
    ("in a handler: attaching for one owner", |size| attach_inside(Layout::OneOwner, size)),
    ("in a handler: attaching, then sending to it", summon_inside),
    ("in a handler: disconnecting queued listeners", disconnect_inside),
    ("in a handler: removing their targets", remove_inside),
    ("order_by, with mixed keys", order_by),
    ("a chain of `after`, bound in reverse", constrained),
    ("reroute, to as many new targets", reroute),
    ("loading a save of listeners", load),
];

const OWNER: u32 = u32::MAX;

#[derive(Clone, Serialize, Deserialize)]
struct Marker(u32);

#[seh::listener(save = "marker")]
impl Marker {
    #[on(PingStage::Resolve)]
    fn mark(&mut self, _: u32, _: &mut Ping, cx: &mut Cx<Ping, Graph>) {
        cx.world.checksum.mark(self.0);
    }
}

#[derive(Clone)]
struct HookedMarker(u32, Hook);

#[seh::listener]
impl HookedMarker {
    #[on(hooks = |marker| [(marker.1, 0)])]
    fn mark(&self, _: u32, _: Hook, _: &mut dyn AnyEvent, cx: &mut Cx<dyn AnyEvent, Graph>) {
        cx.world.checksum.mark(self.0);
    }
}

/// Where the listeners are. In each, one event reaches them all, oldest first.
#[derive(Clone, Copy)]
enum Layout {
    /// Each on a target of its own.
    Apart,
    OneTarget,
    /// Apart, and all owned by [`OWNER`].
    OneOwner,
}

impl Layout {
    fn graph(self, size: u32) -> Graph {
        match self {
            Self::OneTarget => Graph::lone(),
            Self::Apart | Self::OneOwner => Graph::new(Shape::Star, size),
        }
    }

    fn attach(self, scope: &mut Scope<Graph>, ids: Range<u32>) -> Vec<Binding> {
        let attach = |id| match self {
            Self::Apart => scope.attach(id, Marker(id)),
            Self::OneTarget => scope.attach(0, Marker(id)),
            Self::OneOwner => scope.on(id).owned_by(OWNER).attach(Marker(id)),
        };
        ids.map(attach).collect()
    }

    fn set_up(self, size: u32) -> (Hub<Graph>, Graph, Vec<Binding>) {
        let (mut hub, mut graph) = (Hub::new(), self.graph(size));
        let bindings = self.attach(&mut hub.with(&mut graph), 0..size);
        (hub, graph, bindings)
    }
}

/// The first event is timed too, in case any work is left until then.
fn attach(layout: Layout, size: u32) -> Trial {
    let run = move || {
        let (mut hub, mut graph) = (Hub::new(), layout.graph(size));
        timed(|| {
            layout.attach(&mut hub.with(&mut graph), 0..size);
            graph.ping(&mut hub, PING)
        })
    };
    Trial::new(size, (0..size).collect(), run)
}

fn attach_hooked(size: u32) -> Trial {
    let hook = format!("{}.Resolve", std::any::type_name::<Ping>());
    let hook: Hook = hook.parse().expect("`Ping` has this stage");
    let run = move || {
        let (mut hub, mut graph) = (Hub::new(), Graph::lone());
        timed(|| {
            (0..size).for_each(|id| _ = hub.attach(0, HookedMarker(id, hook)));
            graph.ping(&mut hub, PING)
        })
    };
    Trial::new(size, (0..size).collect(), run)
}

fn constrained(size: u32) -> Trial {
    let mut hub = Hub::<Graph>::new();
    for id in (0..size).rev() {
        let binder = hub.on(0).key((id + 1).to_string()).after(id.to_string());
        binder.at(PingStage::Resolve, move |_, cx| cx.world.checksum.mark(id));
    }
    one_event(hub, Graph::lone(), size, (0..size).collect())
}

fn attach_mixed(size: u32) -> Trial {
    bind_by_priority(size, |binder, id| binder.attach(Marker(id)))
}

fn dispatch(layout: Layout, size: u32) -> Trial {
    let (hub, graph, _) = layout.set_up(size);
    one_event(hub, graph, size, (0..size).collect())
}

/// Times `change`, which must end every listener, and an event that shows one new listener alone.
fn ending(
    layout: Layout,
    size: u32,
    change: impl Fn(&mut Hub<Graph>, &[Binding]) + 'static,
) -> Trial {
    let run = move || {
        let (mut hub, mut graph, bindings) = layout.set_up(size);
        let bindings = shuffled(bindings);
        timed(|| {
            change(&mut hub, &bindings);
            hub.attach(0, Marker(size));
            graph.ping(&mut hub, PING)
        })
    };
    Trial::new(size, Checksum::from_iter([size]), run)
}

fn disconnect(layout: Layout, size: u32) -> Trial {
    ending(layout, size, |hub, bindings| bindings.iter().for_each(|&it| hub.disconnect(it)))
}

fn remove(layout: Layout, target: u32, size: u32) -> Trial {
    ending(layout, size, move |hub, _| hub.remove(target))
}

/// The handler runs once the listeners are queued, and before any of them.
fn disconnect_inside(size: u32) -> Trial {
    ending(Layout::OneTarget, size, |hub, bindings| {
        let bindings = bindings.to_vec();
        hub.on(0).start(move |_: &mut Ping, cx| bindings.iter().for_each(|&it| cx.disconnect(it)));
    })
}

fn remove_inside(size: u32) -> Trial {
    let targets = shuffled(1..size);
    ending(Layout::Apart, size, move |hub, _| {
        // The listener that must be left goes on target 0, so that one is removed beforehand.
        hub.remove(0);
        let targets = targets.clone();
        hub.on(0).start(move |_: &mut Ping, cx| targets.iter().for_each(|&it| cx.remove(it)));
    })
}

/// A second event shows them all in place.
fn attach_inside(layout: Layout, size: u32) -> Trial {
    let run = move || {
        let (mut hub, mut graph) = (Hub::new(), layout.graph(size));
        hub.on(0).once().start(move |_: &mut Ping, cx| _ = layout.attach(&mut cx.scope(), 0..size));
        timed(|| {
            graph.ping(&mut hub, PING);
            graph.ping(&mut hub, PING)
        })
    };
    Trial::new(size, (0..size).collect(), run)
}

/// Each nested event must find its listener among all that this dispatch has attached.
fn summon_inside(size: u32) -> Trial {
    let run = move || {
        let mut hub = Hub::new();
        hub.on(0).bind(move |_: &mut Ping, cx| {
            for target in 1..=size {
                cx.attach(target, Marker(target));
                cx.dispatch(Ping { target, ..PING })?;
            }
            Ok(())
        });
        timed(|| Graph::lone().ping(&mut hub, PING))
    };
    Trial::new(size, (1..=size).collect(), run)
}

fn order_by(size: u32) -> Trial {
    let (mut hub, graph, _) = Layout::Apart.set_up(size);
    let (keys, expected) = mixed_priorities(size);
    hub.on(0).start(move |_: &mut Ping, cx| {
        cx.order_by(|waiting, _| waiting.holder.map(|id| Reverse(keys[id as usize])));
    });
    one_event(hub, graph, size, expected)
}

/// The event leaves a target outside the star for its centre.
fn reroute(size: u32) -> Trial {
    let (mut hub, mut graph, _) = Layout::Apart.set_up(size);
    hub.on(size).start(|ping: &mut Ping, cx| {
        ping.target = 0;
        cx.reroute();
    });
    let run = move || timed(|| graph.ping(&mut hub, Ping { target: size, ..PING }));
    Trial::new(size, (0..size).collect(), run)
}

/// Decoding is timed too.
fn load(size: u32) -> Trial {
    let (hub, mut graph, _) = Layout::OneOwner.set_up(size);
    let saved = hub.save().expect("a marker can be saved");
    let bytes = postcard::to_allocvec(&saved).expect("a save serialises");
    let run = move || {
        let mut hub = Hub::new();
        let (loaded, elapsed) =
            timed(|| hub.load(postcard::from_bytes(&bytes).expect("a save reads back")));
        loaded.expect("a save loads");
        (graph.ping(&mut hub, PING), elapsed)
    };
    Trial::new(size, (0..size).collect(), run)
}
