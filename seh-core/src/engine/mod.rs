//! The engine: takes an event from its route to its finish. Start at [`run()`].
//!
//! It is compiled once for each world, and reaches an event through `dyn ErasedEvent`.

mod bindings;
mod code;
mod diagnostics;
mod host;
mod reader;
mod run;
mod state;

use alloc::boxed::Box;

pub(crate) use self::code::callback::Callback;
pub use self::code::closure::HandlerResult;
pub(crate) use self::code::closure::{Closure, adjuster, closure};
pub(crate) use self::code::event::ErasedEvent;
pub(crate) use self::code::listener::ErasedListener;
pub(crate) use self::host::Host;
pub use self::host::HostHooks;
pub(crate) use self::reader::{Reader, Spent};
pub(crate) use self::run::checks::{Checked, Visit};
pub(crate) use self::run::constrain::{constrain_step, steps};
pub use self::run::route::Targets;
pub(crate) use self::run::route::{SHORT_ROUTE, complete_route};
pub(crate) use self::run::{Extras, Sending, run};
use self::state::Scratch;
pub(crate) use self::state::budget::{Budget, CHEAP_STEPS_PER_UNIT, SORTED_PER_UNIT};
pub(crate) use self::state::deferred::{Deferred, End};
pub use self::state::frame::Access;
pub(crate) use self::state::frame::{Caller, Origin, Progress};
pub(crate) use self::state::queue::Task;
pub use self::state::sort::Waiting;
pub(crate) use self::state::stack::Stack;
use crate::choice::Answers;
use crate::trace::Tracer;
use crate::{Chain, Error, Limits, World, registry};

// The registry's types, with this engine's closures and listeners in them.
pub(crate) type Registry<W> = registry::Registry<W, Closure<W>, ErasedListener<W>>;
pub(crate) type NewBinding<W> = registry::NewBinding<W, Closure<W>, ErasedListener<W>>;
pub(crate) type Code<W> = registry::Code<Closure<W>, ErasedListener<W>>;
pub(crate) type Index<W> = registry::Index<<W as World>::Target, Closure<W>>;
pub(crate) type Tables<'a, W> = registry::Tables<'a, <W as World>::Target, Closure<W>>;
pub(crate) type Handler<W> = registry::Handler<Closure<W>>;

/// The error is boxed, so that a result fits in a register.
pub(crate) type Result<T = ()> = core::result::Result<T, Box<Error>>;

/// All that a hub holds.
pub(crate) struct Engine<W: World> {
    pub(crate) registry: Registry<W>,
    pub(crate) limits: Limits,
    pub(crate) tracer: Tracer,
    pub(crate) last_failure: Option<Chain>,
    /// The answers of the `attempt` that is running, if one is.
    pub(crate) answers: Option<Answers>,
    pub(crate) host: Host<W::Target>,
    pub(crate) budget: Budget,
    scratch: Scratch<W>,
}

impl<W: World> Engine<W> {
    pub(crate) fn new(registry: Registry<W>, limits: Limits) -> Self {
        Self {
            registry,
            limits,
            tracer: Tracer::default(),
            last_failure: None,
            answers: None,
            host: Host::new(),
            budget: Budget::new(0),
            scratch: Scratch::new(),
        }
    }

    /// Panics if the last dispatch left anything behind, or the registry contradicts itself.
    #[cfg(debug_assertions)]
    pub(crate) fn assert_invariants(&self) {
        assert!(!self.budget.is_halted());
        self.scratch.assert_empty();
        self.registry.assert_invariants();
    }
}
