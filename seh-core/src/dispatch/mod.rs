//! The engine: takes one event from its route to its finish.
//!
//! It is compiled once per world. Events reach it as trait objects, and the buffers it needs are
//! stacks that the hub reuses, with a nested event working above the one that sent it.
//!
//! Inlining is forced only in release builds: without optimisation it swells the frames that each
//! nested event adds to the stack.

mod backlog;
mod budget;
mod call;
mod collect;
mod execute;
mod flight;
mod guard;
mod nest;
mod origin;
mod queue;
mod roster;
mod route;
mod watch;

use alloc::boxed::Box;
use alloc::vec::Vec;

use smallvec::SmallVec;

pub(crate) use backlog::{Backlog, Deferred};
pub use flight::Flight;
pub(crate) use flight::Progress;
pub(crate) use nest::Nest;
pub(crate) use queue::{Position, Task};
pub(crate) use roster::{Roster, enlist};

use self::budget::Budget;
use self::guard::{Lease, Rollback};
use self::queue::{Mark, Queue};
use crate::binding::{HashSet, Place, Turn};
use crate::chain::Site;
use crate::event::ErasedEvent;
use crate::outcome::Verdict;
use crate::{Error, EventInfo, Hub, Result, World};

/// An event to send, and how.
pub(crate) struct Sending<'a, W: World> {
    pub(crate) event: &'a mut dyn ErasedEvent<W>,
    pub(crate) info: &'static EventInfo,
    /// Where it is fired, or `None` if it is dispatched.
    pub(crate) source: Option<W::Target>,
    pub(crate) site: Site,
    pub(crate) extras: Option<&'a mut Extras<W>>,
}

/// What became of an event. The error is boxed so that success is cheap to hand back.
pub(crate) type Sent = Result<Verdict, Box<Error>>;

/// What `prepare` adds to one event.
pub(crate) struct Extras<W: World> {
    pub(crate) targets: SmallVec<[W::Target; 4]>,
    pub(crate) callbacks: SmallVec<[(Position, Task<W>); 2]>,
    /// Holds the tags and attributes.
    pub(crate) verdict: Verdict,
}

/// The working memory of a dispatch. It holds nothing between dispatches but capacity.
pub(crate) struct Scratch<W: World> {
    route: Vec<W::Target>,
    /// The targets of a long route, while it is worked out.
    seen: HashSet<W::Target>,
    /// The entries waiting for their turn at the targets being visited.
    turns: Vec<(Turn, Place)>,
    /// The `tag` fields of the events that handlers are holding.
    pub(crate) fingerprints: Vec<u64>,
    pub(crate) queue: Queue<W>,
    backlog: Backlog<W>,
    budget: Budget,
}

impl<W: World> Scratch<W> {
    pub(crate) fn new() -> Self {
        Self {
            route: Vec::new(),
            seen: HashSet::default(),
            turns: Vec::new(),
            fingerprints: Vec::new(),
            queue: Queue::new(),
            backlog: Backlog::new(),
            budget: Budget::default(),
        }
    }
}

impl<W: World> Flight<'_, W> {
    /// The life of one event.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(mut self, sending: Sending<'_, W>) -> Result<Verdict> {
        let route = self.fix_route(sending.event, sending.extras)?;
        self.collect(sending.event, route)?;
        self.execute(sending.event)?;
        Ok(self.progress.verdict)
    }
}

/// Sends an event from outside any handler, then whatever it deferred.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn send_outermost<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    sending: Sending<'_, W>,
) -> Sent {
    #[cfg(feature = "tracing")]
    crate::trace::Recorder::follow_subscriber(&mut hub.recorder);
    let Sending { event, info, source, site, extras } = sending;
    match source {
        _ if extras.is_some() || hub.watches(info) => {
            send_unusual(hub, world, Sending { event, info, source, site, extras })
        }
        None => dispatch_usual(hub, world, event, info, site),
        Some(source) => fire_usual(hub, world, event, info, site, source),
    }
}

// The usual cases are compiled apart, each with the others' branches folded away.
#[inline(never)]
fn dispatch_usual<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    event: &mut dyn ErasedEvent<W>,
    info: &'static EventInfo,
    site: Site,
) -> Sent {
    send_usual(hub, world, Sending { event, info, source: None, site, extras: None })
}

#[inline(never)]
fn fire_usual<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    event: &mut dyn ErasedEvent<W>,
    info: &'static EventInfo,
    site: Site,
    source: W::Target,
) -> Sent {
    send_usual(hub, world, Sending { event, info, source: Some(source), site, extras: None })
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn send_usual<W: World>(hub: &mut Hub<W>, world: &mut W, sending: Sending<'_, W>) -> Sent {
    let mut lease = Lease::new(hub);
    let (hub, nest) = lease.parts();
    match Flight::new(hub, world, &nest, Mark::EMPTY, &sending).run(sending) {
        Ok(verdict) if lease.is_untouched() => {
            lease.end_untouched();
            Ok(verdict)
        }
        result => wind_up(lease, world, result),
    }
}

#[inline(never)]
fn send_unusual<W: World>(hub: &mut Hub<W>, world: &mut W, sending: Sending<'_, W>) -> Sent {
    let mut lease = Lease::new(hub);
    let (hub, nest) = lease.parts();
    let result = send_guarded(hub, world, &nest, sending);
    wind_up(lease, world, result)
}

/// Rules 8 and 9: what follows an outermost event that deferred others, or failed.
#[inline(never)]
fn wind_up<W: World>(mut lease: Lease<'_, W>, world: &mut W, result: Result<Verdict>) -> Sent {
    let (hub, nest) = lease.parts();
    // A handler may have ignored the spent budget, or made an error of its own out of it.
    let verdict = hub.scratch.budget.check().and(result).map_err(Error::recover)?;
    while let Some(mut deferred) = hub.scratch.backlog.pop() {
        let result = send_guarded(hub, world, &nest, deferred.sending());
        hub.scratch.budget.check().and(result).map_err(Error::recover)?;
    }
    Ok(verdict)
}

/// Sends an event from a handler.
pub(crate) fn send_nested<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    nest: &Nest<'_, W>,
    sending: Sending<'_, W>,
) -> Sent {
    hub.admit(nest).and_then(|()| send_guarded(hub, world, nest, sending)).map_err(Error::recover)
}

/// Sends an event of which nothing lingers if it fails, even by a panic that is then caught.
#[inline(never)]
fn send_guarded<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    nest: &Nest<'_, W>,
    sending: Sending<'_, W>,
) -> Result<Verdict> {
    let rollback = Rollback::new(hub, nest.depth);
    let flight = Flight::new(rollback.hub, world, nest, rollback.queue, &sending);
    let verdict = if flight.hub.watches(sending.info) {
        flight.run_watched(sending)
    } else {
        flight.run(sending)
    }?;
    rollback.hub.scratch.budget.check()?;
    rollback.cancel();
    Ok(verdict)
}
