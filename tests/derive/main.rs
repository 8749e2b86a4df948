//! What `#[derive(Event)]` and `#[seh::listener]` make of each kind of declaration.

mod generics;
mod inheritance;
mod listeners;
mod names;
mod placement;
mod rules;
mod shapes;
mod stages;
mod tags;

use std::fmt::Debug;

use seh::prelude::*;
use seh::{AnyEvent, EventIn};

/// A world that handlers write in.
#[derive(Default)]
struct Log(Vec<String>);

impl World for Log {
    type Target = u32;
}

trait Journal: World {
    fn note(&mut self, line: impl Debug);
}

impl Journal for Log {
    fn note(&mut self, line: impl Debug) {
        self.0.push(format!("{line:?}").replace('"', ""));
    }
}

fn log_of(hub: &mut Hub<Log>, event: impl EventIn<Log>) -> Vec<String> {
    let mut log = Log::default();
    hub.dispatch(&mut log, event).unwrap();
    log.0
}

/// The targets below 10 that hear `event`, in order.
fn route_of(event: impl EventIn<Log>) -> String {
    let mut hub = Hub::<Log>::new();
    for target in 0..10 {
        hub.on(target).bind_any(move |_, cx| cx.world.note(target));
    }
    log_of(&mut hub, event).concat()
}

fn passes(filter: seh::Filter, event: impl EventIn<Log>) -> bool {
    let mut hub = Hub::<Log>::new();
    hub.on_all().when(filter).bind_any(|_, cx| cx.world.note(()));
    !log_of(&mut hub, event).is_empty()
}

fn shown(event: &dyn AnyEvent) -> String {
    format!("{event:?}")
}

#[derive(Event)]
#[event(stages(Declare))]
struct Hostile {
    #[event(target)]
    victim: u32,
}

#[derive(Event)]
#[event(stages(Channel))]
struct Magic(#[event(target)] u32, #[event(tag)] &'static str);
