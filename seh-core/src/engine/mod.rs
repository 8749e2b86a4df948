//! The engine: takes an event from its route to its finish. Start at [`run`].
//!
//! The buffers that an event needs are stacks that the hub reuses, with a nested event working
//! above the one that sent it. So a warm event allocates nothing.
//!
//! `inline(always)` flags what each event's `run` is built from: without it, a file here costs the
//! benchmarks 3 to 30% more instructions. The larger ones apply only in release, since inlining
//! swells the debug frames that each nested event adds to the stack. `inline(never)` flags what is
//! compiled once per world.

mod bindings;
mod code;
mod diagnostics;
mod run;
mod state;

use alloc::boxed::Box;
use alloc::vec::Vec;

pub use self::code::closure::HandlerResult;
pub(crate) use self::code::closure::{Callback, Closure, closure};
pub(crate) use self::code::listener::ErasedListener;
pub(crate) use self::run::{Extras, Sending, run};
pub(crate) use self::state::deferred::Deferred;
pub use self::state::frame::Access;
pub(crate) use self::state::frame::Progress;
pub use self::state::sort::Waiting;
pub(crate) use self::state::stack::Stack;

use self::run::reroute::RouteHistory;
use self::run::route::Routes;
use self::state::budget::Budget;
use self::state::deferred::DeferredQueue;
use self::state::frame::{Frame, FrameFlags};
use self::state::queue::Queue;
use crate::choice::Answers;
use crate::trace::Recorder;
use crate::{Chain, Error, Limits, World, registry};

// The registry's types, with this engine's closures and listeners in them.
pub(crate) type Registry<W> = registry::Registry<W, Closure<W>, ErasedListener<W>>;
pub(crate) type NewBinding<W> = registry::NewBinding<W, Closure<W>, ErasedListener<W>>;
pub(crate) type Code<W> = registry::Code<Closure<W>, ErasedListener<W>>;
pub(crate) type Index<W> = registry::Index<<W as World>::Target, Closure<W>>;
pub(crate) type Tables<'a, W> = registry::Tables<'a, <W as World>::Target, Closure<W>>;
pub(crate) type Handler<W> = registry::Handler<Closure<W>>;

/// Its error is one word, where a handler's takes two, so passing it up is cheap.
pub(crate) type Result<T = ()> = core::result::Result<T, Box<Error>>;

/// All that a hub holds.
pub(crate) struct Engine<W: World> {
    pub(crate) registry: Registry<W>,
    pub(crate) limits: Limits,
    pub(crate) recorder: Option<Box<Recorder>>,
    pub(crate) last_failure: Option<Chain>,
    /// Those of the `attempt` that is running, if one is.
    pub(crate) answers: Option<Answers>,
    pub(crate) host: Host<W::Target>,
    /// Shared with the Bevy world that this hub was taken out of, which can so tell if it is dropped.
    #[cfg(feature = "bevy_0_20")]
    pub(crate) tether: Option<alloc::sync::Arc<()>>,
    scratch: Scratch<W>,
    budget: Budget,
}

/// What a world that owns its hub, as Bevy's does, keeps in it.
pub(crate) struct Host<T> {
    /// How the world knows this hub from one that was loaded, forked or swapped in. 0 if none does.
    pub(crate) stamp: u64,
    /// The targets that bindings have moved to since the world last looked.
    pub(crate) moved_to: Vec<T>,
}

impl<T> Default for Host<T> {
    fn default() -> Self {
        Self { stamp: 0, moved_to: Vec::new() }
    }
}

/// The working memory of a dispatch. Between dispatches it holds nothing but capacity.
struct Scratch<W: World> {
    routes: Routes<W::Target>,
    /// For each depth, what the event there knows of its targets, if it was rerouted.
    histories: Vec<RouteHistory<W::Target>>,
    /// The `tag` fields of the events that handlers are holding.
    fingerprints: Vec<u64>,
    queue: Queue<W>,
    deferred: DeferredQueue<W>,
    /// The address of the handler's error that `last_failure` is for.
    failure: Option<usize>,
    /// Whether the dispatch has left anything here for its end to deal with.
    needs_tidying: bool,
}

impl<W: World> Scratch<W> {
    fn new() -> Self {
        Self {
            routes: Routes::new(),
            histories: Vec::new(),
            fingerprints: Vec::new(),
            queue: Queue::new(),
            deferred: DeferredQueue::new(),
            failure: None,
            needs_tidying: false,
        }
    }
}

impl<W: World> Engine<W> {
    pub(crate) fn new(registry: Registry<W>, limits: Limits) -> Self {
        Self {
            registry,
            limits,
            recorder: None,
            last_failure: None,
            answers: None,
            host: Host::default(),
            #[cfg(feature = "bevy_0_20")]
            tether: None,
            scratch: Scratch::new(),
            budget: Budget::default(),
        }
    }
}
