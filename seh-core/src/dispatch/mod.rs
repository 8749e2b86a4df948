//! The engine: takes one event from its route to its finish.
//!
//! It is compiled once per world. Events reach it as trait objects, and the buffers it needs are
//! stacks that the hub reuses, with a nested event working above the one that sent it.

mod backlog;
mod budget;
mod call;
mod collect;
mod execute;
mod flight;
mod nest;
mod queue;
mod route;
mod watch;

use alloc::vec::Vec;

use smallvec::SmallVec;

pub(crate) use backlog::{Backlog, Deferred};
pub use flight::Flight;
pub(crate) use flight::{Origin, Progress};
pub(crate) use nest::Nest;
pub(crate) use queue::{Position, Task};

use self::budget::Budget;
use self::queue::Queue;
use crate::binding::{HandlerSlots, HashSet, Slot};
use crate::chain::Site;
use crate::event::ErasedEvent;
use crate::outcome::Verdict;
use crate::{EventInfo, Hub, Result, World};

/// An event to send, and how.
pub(crate) struct Sending<'a, W: World> {
    pub(crate) event: &'a mut dyn ErasedEvent<W>,
    pub(crate) info: &'static EventInfo,
    /// Where it is fired, or `None` if it is dispatched.
    pub(crate) source: Option<W::Target>,
    pub(crate) site: Site,
    pub(crate) extras: Option<&'a mut Extras<W>>,
}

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
    turns: Vec<Slot>,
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
    #[inline]
    fn run(&mut self, sending: Sending<'_, W>) -> Result {
        let Sending { event, extras, .. } = sending;
        let route = self.fix_route(event, extras)?;
        self.collect(event.as_any_mut(), route)?;
        self.execute(event)?;
        // A handler may have ignored the error, or have been refused a command that returns none.
        self.hub.scratch.budget.check()
    }
}

/// Sends an event from outside any handler, then whatever it deferred.
pub(crate) fn send_outermost<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    sending: Sending<'_, W>,
) -> Result<Verdict> {
    let lease = Lease::new(hub);
    let nest = Nest::outermost(&lease.handlers);
    let mut result = Flight::send(lease.hub, world, &nest, sending);
    if lease.hub.scratch.backlog.was_used() && result.is_ok() {
        result = send_deferred(lease.hub, world, &nest).and(result);
    }
    // A spent budget outranks whatever a handler made of it.
    lease.hub.scratch.budget.check().and(result)
}

fn send_deferred<W: World>(hub: &mut Hub<W>, world: &mut W, nest: &Nest<'_, W>) -> Result {
    while let Some(mut deferred) = hub.scratch.backlog.pop() {
        Flight::send(hub, world, nest, deferred.sending())?;
    }
    Ok(())
}

/// Sends an event from a handler.
pub(crate) fn send_nested<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    nest: &Nest<'_, W>,
    sending: Sending<'_, W>,
) -> Result<Verdict> {
    hub.admit(nest)?;
    Flight::send(hub, world, nest, sending)
}

/// The hub for the length of an outermost dispatch. Dropping it leaves the hub ready for the
/// next, however the dispatch ended.
struct Lease<'a, W: World> {
    hub: &'a mut Hub<W>,
    handlers: HandlerSlots<W>,
}

impl<'a, W: World> Lease<'a, W> {
    #[inline]
    fn new(hub: &'a mut Hub<W>) -> Self {
        #[cfg(feature = "tracing")]
        crate::trace::Recorder::follow_subscriber(&mut hub.recorder);
        hub.scratch.budget.refill(hub.limits.work);
        Self { handlers: hub.table.handlers.lend(hub.table.next_binding), hub }
    }
}

impl<W: World> Drop for Lease<'_, W> {
    #[inline]
    fn drop(&mut self) {
        // First, since a deferred event's destructor could panic below.
        self.hub.table.handlers.restore(&mut self.handlers);
        let scratch = &mut self.hub.scratch;
        if scratch.budget.is_overrun() || scratch.backlog.was_used() {
            scratch.reset();
        }
    }
}

impl<W: World> Scratch<W> {
    #[cold]
    fn reset(&mut self) {
        if self.budget.is_overrun() {
            // The loop that spent the budget has left the buffers oversized.
            *self = Self::new();
        } else {
            self.backlog.clear();
        }
    }
}
