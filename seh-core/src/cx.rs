//! What a handler can see and do, beside changing the event.

use core::fmt::{self, Debug};
use core::marker::PhantomData;
use core::panic::Location;

use crate::binding::Index;
use crate::dispatch::{Deferred, Flight, Nest, Position, Progress, Task};
use crate::event::Step;
use crate::handler::Callback;
use crate::hub::forward_binding_methods;
use crate::tag::ErasedTag;
use crate::{
    Binding, Error, Event, EventIn, HandlerResult, Hub, Is, Outcome, Prepared, Scope, Stage,
    Subject, Tag, World,
};

/// What a handler, rule or callback gets beside `&mut E`: the world, the hub, and a say in the
/// event's course.
///
/// ```
/// # use seh::prelude::*;
/// # struct Game { log: Vec<i32> }
/// # impl World for Game { type Target = u32; }
/// #[derive(Event)]
/// #[event(stages(Modify))]
/// struct Damage(i32);
///
/// let (mut hub, mut game) = (Hub::<Game>::new(), Game { log: Vec::new() });
/// hub.on_all().bind(|hit: &mut Damage, cx| {
///     // Decide now, and act once every other handler has had its say.
///     let rolled = hit.0;
///     cx.finish(move |hit, cx| cx.world.log.extend([rolled, hit.0]));
///     cx.at(DamageStage::Modify, |hit, _| hit.0 /= 2);
/// });
///
/// hub.dispatch(&mut game, Damage(10))?;
/// assert_eq!(game.log, [10, 5]);
/// # Ok::<(), seh::Error>(())
/// ```
pub struct Cx<'a, E: ?Sized, W: World> {
    /// The world.
    pub world: &'a mut W,
    hub: &'a mut Hub<W>,
    nest: &'a Nest<'a, W>,
    progress: &'a mut Progress<W::Target>,
    event: PhantomData<fn(&mut E)>,
}

/// Queueing callbacks. Each has this handler's priority. One queued for the step that is running
/// runs in it; one queued for a step that has passed never runs.
impl<E: Subject + ?Sized, W: World> Cx<'_, E, W> {
    /// Queues `f` for `stage`, of `E` or of an ancestor.
    #[inline]
    #[track_caller]
    pub fn at<A: Event, P, R: HandlerResult>(
        &mut self,
        stage: impl Stage<A>,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) where
        E: Is<A, P>,
    {
        let position = Position::of(Step::Stage(stage.__index()), A::INFO, self.progress.info);
        self.queue(position, f);
    }

    /// Queues `f` to run before the stages.
    #[inline]
    #[track_caller]
    pub fn start<R: HandlerResult>(
        &mut self,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) {
        self.queue(Position::START, f);
    }

    /// Queues `f` to run after the stages, unless the event is aborted.
    #[inline]
    #[track_caller]
    pub fn finish<R: HandlerResult>(
        &mut self,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) {
        self.queue(Position::FINISH, f);
    }

    /// Queues `f` to run if the event is aborted. It does not run if the event fails.
    #[inline]
    #[track_caller]
    pub fn on_abort<R: HandlerResult>(
        &mut self,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) {
        self.queue(Position::ABORT, f);
    }

    #[inline]
    #[track_caller]
    fn queue<R: HandlerResult>(
        &mut self,
        position: Position,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) {
        let task = Task::Callback(Callback::new(f), Location::caller());
        self.hub.enqueue(self.nest, self.progress, position, task);
    }
}

/// The event's course.
impl<'a, E: ?Sized, W: World> Cx<'a, E, W> {
    #[inline]
    pub(crate) fn new(flight: &'a mut Flight<'_, W>) -> Self {
        let Flight { world, hub, nest, progress, .. } = flight;
        Self { world, hub, nest, progress, event: PhantomData }
    }

    /// Vetoes the event, for good. Collecting, or the running stage, completes; then only the
    /// `on_abort` callbacks run. In finish it is too late, and changes nothing.
    pub fn abort(&mut self) {
        self.try_abort(None);
    }

    /// [`abort`](Self::abort), with a reason for [`Outcome::reason`] and the trace. The first
    /// reason given is kept.
    pub fn abort_with(&mut self, reason: impl Debug + Send + 'static) {
        if self.try_abort(Some(&reason)) {
            self.progress.verdict.offer_reason(reason);
        }
    }

    fn try_abort(&mut self, reason: Option<&dyn Debug>) -> bool {
        let too_late = self.progress.position == Position::FINISH;
        self.hub.note(|recorder| recorder.aborted(reason, too_late));
        if !too_late {
            self.progress.verdict.abort();
        }
        !too_late
    }

    /// Ends collecting at once: no other binding gets a turn. What is queued still executes. Once
    /// collecting is over, it changes nothing.
    pub fn stop(&mut self) {
        if self.progress.position == Position::COLLECT {
            self.progress.verdict.stop();
            self.hub.note(crate::trace::Recorder::stopped);
        }
    }

    /// Whether the event has been aborted.
    #[must_use]
    pub fn is_aborted(&self) -> bool {
        self.progress.verdict.is_aborted()
    }

    /// Whether the event has been stopped.
    #[must_use]
    pub fn is_stopped(&self) -> bool {
        self.progress.verdict.is_stopped()
    }

    /// The reason that the event was aborted with, if it is an `R`.
    #[must_use]
    pub fn reason<R: 'static>(&self) -> Option<&R> {
        self.progress.verdict.reason()
    }

    /// That reason, whatever its type, to print.
    #[must_use]
    pub fn reason_debug(&self) -> Option<&dyn Debug> {
        self.progress.verdict.reason_debug()
    }

    /// The binding that is running, or that queued this callback. Own rules and `prepare`'s
    /// callbacks have none.
    #[must_use]
    pub fn binding(&self) -> Option<Binding> {
        self.hub.origin(self.nest, self.progress).binding
    }

    /// The target that this handler is bound on. `on_all` bindings and own rules have none.
    #[must_use]
    pub fn target(&self) -> Option<W::Target> {
        self.hub.origin(self.nest, self.progress).target
    }

    /// Where the event was fired. A dispatched event has no source.
    #[must_use]
    pub fn source(&self) -> Option<W::Target> {
        self.progress.source
    }

    /// Whether this handler's target is one of the event's own, or its source, and not an
    /// onlooker.
    #[must_use]
    pub fn is_direct(&self) -> bool {
        self.hub.origin(self.nest, self.progress).direct
    }
}

/// Tags and attributes.
impl<E: ?Sized, W: World> Cx<'_, E, W> {
    /// Whether the event carries the tag `value`.
    ///
    /// That includes `tag` and `tags` fields, even those of a descendant that this handler cannot
    /// see. As the handler holds the event, those are compared by a 64-bit hash, taken when it was
    /// called.
    #[must_use]
    pub fn has_tag(&self, value: impl Tag) -> bool {
        let own = &self.progress.fingerprints;
        let in_fields = &self.hub.scratch.fingerprints[own.start as usize..own.end as usize];
        self.progress.verdict.has_tag(&value) || in_fields.contains(&value.fingerprint())
    }

    /// Tags the event, for the filters of the bindings whose turn is still to come.
    pub fn add_tag(&mut self, value: impl Tag) {
        self.hub.note(|recorder| recorder.tagged(&value));
        self.progress.verdict.add_tag(value);
    }

    /// The event's attribute of type `A`.
    #[must_use]
    pub fn attr<A: 'static>(&self) -> Option<&A> {
        self.progress.verdict.attr()
    }

    /// The event's attribute of type `A`, to change.
    #[must_use]
    pub fn attr_mut<A: 'static>(&mut self) -> Option<&mut A> {
        self.progress.verdict.attr_mut()
    }

    /// Sets the event's attribute of type `A`: a note that handlers pass to each other and to the
    /// sender, without the event's type knowing of it.
    pub fn set_attr<A: Send + 'static>(&mut self, value: A) {
        self.progress.verdict.set_attr(value);
    }

    /// Takes the event's attribute of type `A`.
    pub fn take_attr<A: 'static>(&mut self) -> Option<A> {
        self.progress.verdict.take_attr()
    }
}

/// Other events, and bindings.
impl<'a, E: ?Sized, W: World> Cx<'a, E, W> {
    /// Sends `event` to its targets and their observers, and resolves it fully before returning.
    ///
    /// # Errors
    ///
    /// The first error that a handler returns, or a broken limit. Pass it on with `?`.
    #[inline]
    #[track_caller]
    pub fn dispatch<N: EventIn<W>>(&mut self, event: N) -> Result<Outcome<N>, Error> {
        self.scope().dispatch(event)
    }

    /// Sends `event` to `source`, then to each parent, and resolves it fully before returning.
    ///
    /// # Errors
    ///
    /// As for [`dispatch`](Self::dispatch), and if the parents form a cycle.
    #[inline]
    #[track_caller]
    pub fn fire<N: EventIn<W>>(
        &mut self,
        source: W::Target,
        event: N,
    ) -> Result<Outcome<N>, Error> {
        self.scope().fire(source, event)
    }

    /// Dispatches `event` after the outermost one, first in first out, before the outermost call
    /// returns. It is dropped if this event fails, but not if it is aborted.
    #[track_caller]
    pub fn defer<N: EventIn<W> + Send>(&mut self, event: N) {
        let nest = self.hub.inside(self.nest, self.progress);
        self.hub.defer(&nest, Deferred::new(event, None, Location::caller()));
    }

    /// Adds extras to one nested event before it is sent. See [`Hub::prepare`].
    pub fn prepare<N: EventIn<W>>(&mut self, event: N) -> Prepared<'_, N, W> {
        Prepared::new(self.scope(), event)
    }

    /// The hub and the world, for a function that the main loop calls too.
    #[inline]
    pub fn scope(&mut self) -> Scope<'_, W> {
        let nest = Some(self.hub.inside(self.nest, self.progress));
        Scope { world: self.world, hub: self.hub, nest }
    }

    /// Disconnects the [binding](Self::binding) that is running, as a spent listener does.
    pub fn detach(&mut self) {
        self.disconnect(self.binding());
    }

    forward_binding_methods!();

    fn lent(&self) -> Option<&'a Index<W>> {
        Some(self.nest.index)
    }
}

impl<E: ?Sized, W: World> Debug for Cx<'_, E, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cx")
            .field("event", self.progress.info)
            .field("binding", &self.binding())
            .field("target", &self.target())
            .field("source", &self.source())
            .field("aborted", &self.is_aborted())
            .finish_non_exhaustive()
    }
}
