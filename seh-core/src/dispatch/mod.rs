//! The engine: takes one event from its route to its finish.
//!
//! Events reach it as trait objects, and the buffers it needs are stacks that the hub reuses, with a
//! nested event working above the one that sent it.
//!
//! What is marked `inline(always)` is the short path, which a release build copies for each event
//! (see [`send`]). The rest is compiled once per world. A debug build copies nothing: without
//! optimisation, inlining swells the frames that each nested event adds to the stack.

mod backlog;
mod budget;
mod call;
mod collect;
mod execute;
mod flight;
mod guard;
mod nest;
mod origin;
mod position;
mod queue;
mod roster;
mod route;
mod send;
mod task;
mod watch;

use alloc::boxed::Box;
use alloc::vec::Vec;

use smallvec::SmallVec;

pub(crate) use backlog::{Backlog, Deferred};
pub use flight::Flight;
pub(crate) use flight::Progress;
pub(crate) use nest::Nest;
pub(crate) use position::Position;
pub(crate) use roster::{Roster, enlist};
pub(crate) use send::{send_nested, send_outermost, send_unusual};
pub(crate) use task::Task;

use self::budget::Budget;
use self::queue::Queue;
use self::route::Route;
use crate::binding::{HashSet, Place, Turn};
use crate::chain::Site;
use crate::event::ErasedEvent;
use crate::outcome::Verdict;
use crate::{Error, EventInfo, Result, World};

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
    queue: Queue<W>,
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

    /// Drops the waiting callbacks that belong to `target`.
    pub(crate) fn remove(&mut self, target: W::Target) {
        self.queue.remove(target, self.budget.left());
    }
}

impl<W: World> Flight<'_, W> {
    /// Takes over any extras, and fixes the route.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set_out(&mut self, sending: &mut Sending<'_, W>) -> Result<Route> {
        if let Some(extras) = &mut sending.extras {
            self.adopt(extras);
        }
        (self.hub.scratch.fix_route(self.world, sending))
            .map_err(|why| self.hub.dead_end(&self.nest, sending.info, sending.site, why))
    }

    /// The life of an event whose route is fixed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(
        &mut self,
        event: &mut dyn ErasedEvent<W>,
        info: &'static EventInfo,
        route: Route,
    ) -> Result {
        self.collect(event, info, route)?;
        self.execute(event, info)
    }
}
