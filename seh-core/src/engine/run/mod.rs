//! The life of an event. Every event, however it is sent, goes through [`run`].

mod call;
pub(crate) mod checks;
mod collect;
pub(crate) mod constrain;
mod course;
mod execute;
mod merge;
mod outermost;
pub(super) mod replace;
pub(super) mod reroute;
pub(crate) mod route;

use alloc::boxed::Box;
use core::hash::Hash;
use core::mem;

use smallvec::SmallVec;

use self::outermost::Dispatch;
use self::reroute::RerouteStatus;
use self::route::Route;
use super::state::frame::{Caller, Frame, Origin, StackBase};
use super::{Callback, Engine, Progress, Result, Stack};
use crate::chain::Site;
use crate::engine::ErasedEvent;
use crate::event::EventStatus;
use crate::order::Position;
use crate::{AnyEvent, Ending, Error, EventInfo, Moment, World};

/// How an event is sent.
pub(crate) struct Sending<'a, W: World> {
    pub(crate) info: &'static EventInfo,
    pub(crate) site: Site,
    /// Where it is fired, or `None` if it is dispatched.
    pub(crate) source: Option<W::Target>,
    pub(crate) extras: Option<&'a mut Extras<W>>,
    /// Receives what became of the event.
    pub(crate) status: EventStatus,
}

impl<'a, W: World> Sending<'a, W> {
    #[inline]
    pub(crate) fn new(
        info: &'static EventInfo,
        site: Site,
        source: Option<W::Target>,
        extras: Option<&'a mut Extras<W>>,
    ) -> Self {
        Self { info, site, source, extras, status: EventStatus::default() }
    }
}

/// What `prepare` adds to one event.
pub(crate) struct Extras<W: World> {
    pub(crate) targets: SmallVec<[W::Target; 4]>,
    pub(crate) callbacks: SmallVec<[(Position, Callback<W>); 2]>,
    /// Holds the tags and attributes.
    pub(crate) status: EventStatus,
}

impl<W: World> Extras<W> {
    /// The memory that the extras take, in a box.
    pub(super) fn bytes(&mut self) -> usize {
        let Self { targets, callbacks, status } = self;
        let lists = targets.capacity() * size_of::<W::Target>()
            + callbacks.capacity() * size_of::<(Position, Callback<W>)>();
        let boxed: usize = callbacks.iter_mut().map(|(_, it)| it.boxed_bytes()).sum();
        size_of::<Self>() + lists + boxed + status.bytes()
    }
}

/// Sends one event. With no `stack` it is the outermost, and the events that it defers follow it.
pub(crate) fn run<W: World>(
    engine: &mut Engine<W>,
    world: &mut W,
    stack: Option<&Stack<'_, W>>,
    event: &mut dyn ErasedEvent<W>,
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
    let result = {
        let mut frame = Frame { progress: Progress::new(engine, sending), world, engine, stack };
        match frame.run(event, sending) {
            Ok(()) => Ok(()),
            Err(error) => Err(frame.fail(event, error)), // Rule 9.
        }
    };
    dispatch.end(world, result) // Rule 8.
}

impl<W: World> Frame<'_, W> {
    #[inline]
    fn run(&mut self, event: &mut dyn ErasedEvent<W>, sending: &mut Sending<'_, W>) -> Result {
        self.trace_begin(event);
        if let Some(extras) = &mut sending.extras {
            self.add_extras(extras);
        }
        self.show_to_world(event, None);
        self.progress.route = self.find_route(event)?; // Rule 1.
        if self.progress.is_inspected {
            self.trace_route();
        }
        self.collect(event)?; // Rules 2 and 5.
        self.execute(event)?; // Rules 3 and 4.
        self.engine.budget.check()?;
        self.show_to_world(event, Some(self.progress.status.ending()));
        if self.progress.is_inspected {
            self.trace_success();
        }
        self.progress.has_succeeded = true;
        mem::swap(&mut sending.status, &mut self.progress.status);
        Ok(())
    }

    #[inline]
    fn show_to_world(&mut self, event: &dyn AnyEvent, ending: Option<Ending>) {
        self.world.watch_event(Moment { depth: self.stack.depth as usize - 1, ending }, event);
        if ending.is_none() && W::__HOST.is_some_and(|host| (host.is_watched)(self.world)) {
            self.sync_host();
        }
    }

    #[cold]
    fn add_extras(&mut self, extras: &mut Extras<W>) {
        self.progress.status = mem::take(&mut extras.status);
        self.progress.route.start += extras.targets.len();
        self.engine.scratch.routes.extend_from_slice(&extras.targets);
        for (position, callback) in extras.callbacks.drain(..) {
            self.access().queue_callback(position, callback);
        }
    }

    #[cold]
    fn fail(&mut self, event: &dyn AnyEvent, error: Box<Error>) -> Box<Error> {
        self.trace_failure(&error);
        // Dropping the frame does this again, which matters only if a destructor panics here.
        self.roll_back();
        self.show_to_world(event, Some(Ending::Failed));
        error
    }

    /// Drops the event's tasks, and the events that it deferred. If a destructor panics, a second
    /// call finishes.
    #[cold]
    fn roll_back(&mut self) {
        self.trace_unwinding();
        let scratch = &mut self.engine.scratch;
        if !scratch.seen.is_empty() {
            scratch.seen.clear();
        }
        scratch.queue.clear(&mut self.progress, self.stack.depth);
        scratch.deferred.drop_since(self.progress.base.time);
    }
}

/// Rule 9: nothing of an event lingers if it fails, even by a panic that is then caught.
impl<W: World> Drop for Frame<'_, W> {
    #[inline]
    fn drop(&mut self) {
        let (scratch, base) = (&mut self.engine.scratch, &self.progress.base);
        scratch.routes.truncate(base.routes);
        if self.progress.is_inspected {
            scratch.fingerprints.truncate(base.fingerprints);
        }
        if !self.progress.has_succeeded {
            self.roll_back();
        }
    }
}

impl<T: Copy + Eq + Hash> Progress<T> {
    /// An event that begins above what the engine's stacks already hold.
    #[inline]
    fn new<W: World<Target = T>>(engine: &Engine<W>, sending: &Sending<'_, W>) -> Self {
        let scratch = &engine.scratch;
        let base = StackBase {
            routes: scratch.routes.len(),
            tasks: scratch.queue.height(),
            fingerprints: scratch.fingerprints.len(),
            time: scratch.timeline.now(),
        };
        Self {
            status: EventStatus::default(),
            caller: Caller { event: sending.info, sent_at: sending.site, origin: Origin::Sender },
            source: sending.source,
            route: Route { start: base.routes, observers: base.routes, end: base.routes },
            reroute: RerouteStatus::default(),
            position: Position::COLLECT,
            is_collecting: true,
            has_tasks: false,
            is_ordered: false,
            is_constrained: false,
            is_inspected: sending.info.has_tag_fields | engine.tracer.is_on(),
            has_succeeded: false,
            next_task: base.tasks,
            call: 0,
            aborted_by: 0,
            base,
        }
    }
}
