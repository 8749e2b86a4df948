//! The life of an event. Every event, however it is sent, goes through [`run`].

use alloc::boxed::Box;
use core::hash::Hash;
use core::hint::cold_path;
use core::mem;

use smallvec::SmallVec;

use super::Result;
use super::frame::{Caller, Heights, Origin};
use super::outermost::Dispatch;
use super::route::Route;
use super::{Callback, Engine, Frame, Marks, Progress, Stack};
use crate::chain::Site;
use crate::order::Position;
use crate::outcome::Verdict;
use crate::{Error, EventIn, EventInfo, World};

/// How an event is sent.
pub(crate) struct Sending<'a, W: World> {
    pub(crate) site: Site,
    /// Where it is fired, or `None` if it is dispatched.
    pub(crate) source: Option<W::Target>,
    pub(crate) extras: Option<&'a mut Extras<W>>,
    /// Receives what became of it. Returning that would copy it twice more.
    pub(crate) verdict: Verdict,
}

impl<'a, W: World> Sending<'a, W> {
    pub(crate) fn new(
        site: Site,
        source: Option<W::Target>,
        extras: Option<&'a mut Extras<W>>,
    ) -> Self {
        Self { site, source, extras, verdict: Verdict::default() }
    }
}

/// What `prepare` adds to one event.
pub(crate) struct Extras<W: World> {
    pub(crate) targets: SmallVec<[W::Target; 4]>,
    pub(crate) callbacks: SmallVec<[(Position, Callback<W>); 2]>,
    /// Holds the tags and attributes.
    pub(crate) verdict: Verdict,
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
    let bottom;
    let (engine, stack) = match stack {
        Some(stack) => (dispatch.join(stack)?, stack),
        None => {
            let (engine, index) = dispatch.begin();
            bottom = Stack::outermost(index);
            (engine, &bottom)
        }
    };
    let progress = Progress::new(engine, stack, E::INFO, sending);
    let mut frame = Frame { world, engine, stack, progress };
    let guard = RollBack(&mut frame);
    let result = match guard.0.live(event, sending.extras.as_deref_mut()) {
        Ok(()) => {
            guard.succeed(E::INFO);
            Ok(())
        }
        Err(error) => Err(guard.fail(error)), // Rule 9.
    };
    mem::forget(mem::replace(&mut sending.verdict, frame.progress.verdict));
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
    fn new<W: World<Target = T>>(
        engine: &Engine<W>,
        stack: &Stack<'_, W>,
        event: &'static EventInfo,
        sending: &Sending<'_, W>,
    ) -> Self {
        let scratch = &engine.scratch;
        let base = Heights {
            routes: scratch.routes.height(),
            tasks: scratch.queue.height(),
            fingerprints: if event.has_tag_fields { scratch.fingerprints.len() as u32 } else { 0 },
            deferred: scratch.backlog.height(),
            fresh_handlers: engine.registry.fresh_count(),
        };
        let mut marks = Marks::COLLECTING;
        marks.set(Marks::TAGGED, event.has_tag_fields);
        marks.set(Marks::REPLACEMENT, stack.is_replacement());
        Self {
            verdict: Verdict::default(),
            marks,
            position: Position::COLLECT,
            caller: Caller { event, sent_at: sending.site, origin: Origin::SENDER },
            source: sending.source,
            added_targets: 0,
            route: Route::default(),
            is_answered: false,
            next_task: base.tasks,
            callback_began: 0,
            base,
        }
    }
}

impl<W: World> Frame<'_, W> {
    fn adopt(&mut self, extras: &mut Extras<W>) {
        self.progress.verdict = mem::take(&mut extras.verdict);
        self.add_targets(&extras.targets);
        for (position, callback) in extras.callbacks.drain(..) {
            self.access().queue_callback(position, callback);
        }
    }

    /// Takes the event off the engine's stacks. If a destructor panics, a second call finishes.
    #[inline(always)]
    fn clear(&mut self, event: &EventInfo) {
        let (scratch, base) = (&mut self.engine.scratch, self.progress.base);
        scratch.routes.truncate(base.routes);
        if event.has_tag_fields {
            scratch.fingerprints.truncate(base.fingerprints as usize);
        }
        if self.progress.marks.contains(Marks::QUEUED) {
            scratch.queue.clear(&mut self.progress, self.stack.depth);
        }
    }

    /// Also drops the events that it deferred.
    #[cold]
    fn roll_back(&mut self) {
        let depth = self.stack.depth as usize;
        self.engine.trace(|recorder| recorder.unwind(depth));
        self.engine.scratch.routes.forget_seen();
        self.clear(self.progress.caller.event);
        self.engine.scratch.backlog.truncate(self.progress.base.deferred);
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
