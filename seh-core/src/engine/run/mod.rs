//! The life of an event. Every event, however it is sent, goes through [`run`].

mod call;
mod collect;
pub(super) mod execute;
mod merge;
mod outermost;
pub(super) mod reroute;
pub(super) mod route;

use alloc::boxed::Box;
use core::hash::Hash;
use core::hint::cold_path;
use core::mem;

use smallvec::SmallVec;

use crate::chain::Site;
use crate::engine::run::outermost::Dispatch;
use crate::engine::run::route::Route;
use crate::engine::state::frame::{Caller, Origin, StackBase};
use crate::engine::{Callback, Engine, Frame, FrameFlags, Progress, Result, Stack};
use crate::order::Position;
use crate::outcome::EventStatus;
use crate::{Error, EventIn, EventInfo, World};

/// How an event is sent. Its layout lets `run` read each field as it was written, or the processor
/// would stall: hence the order, and a reference to the source.
#[repr(C)]
pub(crate) struct Sending<'a, W: World> {
    /// Receives what became of it. Returning that would copy it twice more.
    pub(crate) status: EventStatus,
    site: Site,
    /// Where it is fired, or `None` if it is dispatched.
    source: Option<&'a W::Target>,
    extras: Option<&'a mut Extras<W>>,
}

impl<'a, W: World> Sending<'a, W> {
    pub(crate) fn new(
        site: Site,
        source: Option<&'a W::Target>,
        extras: Option<&'a mut Extras<W>>,
    ) -> Self {
        Self { status: EventStatus::default(), site, source, extras }
    }
}

/// What `prepare` adds to one event.
pub(crate) struct Extras<W: World> {
    pub(crate) targets: SmallVec<[W::Target; 4]>,
    pub(crate) callbacks: SmallVec<[(Position, Callback<W>); 2]>,
    /// Holds the tags and attributes.
    pub(crate) status: EventStatus,
}

/// Takes one event from its route to its finish. With no `stack` it is the outermost, and what it
/// defers follows.
///
/// This is compiled for each event type, so that the steps which an event lacks cost nothing.
#[inline(never)]
pub(crate) fn run<E: EventIn<W>, W: World>(
    engine: &mut Engine<W>,
    world: &mut W,
    stack: Option<&Stack<'_, W>>,
    event: &mut E,
    sending: &mut Sending<'_, W>,
) -> Result {
    let mut dispatch = Dispatch::new(engine);
    let is_outermost = stack.is_none();
    let bottom;
    let (engine, stack) = match stack {
        Some(stack) => (dispatch.join(stack)?, stack),
        None => {
            let (engine, index) = dispatch.begin();
            bottom = Stack::outermost(index);
            (engine, &bottom)
        }
    };
    let mut frame = Frame { world, engine, stack, progress: Progress::new(E::INFO, sending) };
    if let Some(&source) = sending.source {
        frame.progress.source = Some(source);
    }
    if !is_outermost {
        frame.nest(E::INFO);
    }
    let guard = RollBack(&mut frame);
    let result = match guard.0.live(event, sending.extras.as_deref_mut()) {
        Ok(()) => {
            guard.succeed(E::INFO);
            Ok(())
        }
        Err(error) => Err(guard.fail(error)), // Rule 9.
    };
    mem::forget(mem::replace(&mut sending.status, frame.progress.status));
    dispatch.end(world, result) // Rule 8.
}

impl<W: World> Frame<'_, W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn live<E: EventIn<W>>(&mut self, event: &mut E, extras: Option<&mut Extras<W>>) -> Result {
        if self.engine.recorder.is_some() {
            self.trace_begin(event);
        }
        if let Some(extras) = extras {
            cold_path();
            self.adopt(extras);
        }
        let route = self.find_route(event)?; // Rule 1.
        self.collect(event, E::INFO, route)?; // Rules 2 and 5.
        self.execute(event)?; // Rules 3 and 4.
        self.engine.budget.check()
    }
}

impl<T: Copy + Eq + Hash> Progress<T> {
    #[inline(always)]
    fn new<W: World<Target = T>>(event: &'static EventInfo, sending: &Sending<'_, W>) -> Self {
        Self {
            source: None,
            caller: Caller { event, sent_at: sending.site, origin: Origin::SENDER },
            status: EventStatus::default(),
            flags: if event.has_tag_fields { FrameFlags::TAGGED } else { FrameFlags::empty() },
            is_collecting: true,
            has_tasks: false,
            is_ordered: false,
            is_answered: false,
            position: Position::COLLECT,
            added_targets: 0,
            route: Route::default(),
            next_task: 0,
            callback_began: 0,
            base: StackBase::default(),
        }
    }
}

impl<W: World> Frame<'_, W> {
    /// Puts an `event` that is not the outermost above what the engine's stacks already hold.
    #[inline(always)]
    fn nest(&mut self, event: &EventInfo) {
        let Engine { scratch, registry, .. } = &*self.engine;
        self.progress.base = StackBase {
            routes: scratch.routes.height(),
            tasks: scratch.queue.height(),
            fingerprints: if event.has_tag_fields { scratch.fingerprints.len() as u32 } else { 0 },
            deferred: scratch.deferred.height(),
            fresh_handlers: registry.fresh_count(),
        };
        self.progress.next_task = self.progress.base.tasks;
        self.progress.flags.set(FrameFlags::REPLACEMENT, self.stack.is_replacement());
    }

    #[cold]
    fn adopt(&mut self, extras: &mut Extras<W>) {
        self.progress.status = mem::take(&mut extras.status);
        self.add_targets(&extras.targets);
        for (position, callback) in extras.callbacks.drain(..) {
            self.access().queue_callback(position, callback);
        }
    }

    /// Takes an event in which nothing waits off the engine's stacks.
    #[inline(always)]
    fn clear(&mut self, event: &EventInfo) {
        let (scratch, base) = (&mut self.engine.scratch, self.progress.base);
        scratch.routes.truncate(base.routes);
        if event.has_tag_fields {
            scratch.fingerprints.truncate(base.fingerprints as usize);
        }
    }

    /// Also drops its tasks and the events that it deferred. If a destructor panics, a second call
    /// finishes.
    #[cold]
    fn roll_back(&mut self) {
        let depth = self.stack.depth as usize;
        self.engine.trace(|recorder| recorder.unwind(depth));
        self.engine.scratch.routes.forget_seen();
        self.clear(self.progress.caller.event);
        self.engine.scratch.queue.clear(&mut self.progress, self.stack.depth);
        self.engine.scratch.deferred.truncate(self.progress.base.deferred);
    }
}

/// Rule 9: nothing of an event lingers if it fails, even by a panic that is then caught.
struct RollBack<'f, 'a, W: World>(&'f mut Frame<'a, W>);

impl<W: World> RollBack<'_, '_, W> {
    #[inline(always)]
    fn succeed(self, event: &EventInfo) {
        if self.0.is_traced() {
            self.0.trace_success();
        }
        self.0.clear(event);
        mem::forget(self);
    }

    #[cold]
    fn fail(self, error: Box<Error>) -> Box<Error> {
        self.0.trace_failure(&error);
        // Dropping `self` does this again, which matters only if a destructor panics here.
        self.0.roll_back();
        error
    }
}

impl<W: World> Drop for RollBack<'_, '_, W> {
    fn drop(&mut self) {
        self.0.roll_back();
    }
}
