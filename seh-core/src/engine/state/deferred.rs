//! Rule 8: deferred events, which wait for the outermost event to end.

use alloc::boxed::Box;
use alloc::collections::VecDeque;

use smallbox::space::S4;
use smallbox::{SmallBox, smallbox};
use sync_wrapper::SyncWrapper;

use super::timeline::Time;
use crate::chain::Site;
use crate::engine::ErasedEvent;
use crate::engine::diagnostics::causes::CauseId;
use crate::engine::{Engine, Extras, Result, Sending, Stack, run};
use crate::{EventIn, World};

/// An event of any type that can be sent later.
pub(crate) struct Deferred<W: World> {
    event: SyncWrapper<SmallBox<dyn ErasedEvent<W> + Send, S4>>,
    source: Option<W::Target>,
    site: Site,
    extras: SyncWrapper<Option<Box<Extras<W>>>>,
}

impl<W: World> Deferred<W> {
    /// Fired at `source`, or dispatched if there is none.
    pub(crate) fn new<E: EventIn<W> + Send>(
        event: E,
        source: Option<W::Target>,
        site: Site,
    ) -> Self {
        E::INFO.refuse_hidden_diamond();
        let extras = SyncWrapper::new(None);
        Self { event: SyncWrapper::new(smallbox!(event)), source, site, extras }
    }

    pub(crate) fn with(mut self, extras: Extras<W>) -> Self {
        let Extras { targets, callbacks, status } = &extras;
        if !targets.is_empty() || !callbacks.is_empty() || status.has_notes() {
            *self.extras.get_mut() = Some(Box::new(extras));
        }
        self
    }

    pub(crate) fn run(
        &mut self,
        engine: &mut Engine<W>,
        world: &mut W,
        stack: Option<&Stack<'_, W>>,
    ) -> Result {
        let (event, extras) = (self.event.get_mut(), self.extras.get_mut().as_deref_mut());
        let sending = &mut Sending::new(event.erased_info(), self.site, self.source, extras);
        run(engine, world, stack, &mut **event, sending)
    }

    /// What it holds on the heap.
    fn boxed_bytes(&mut self) -> usize {
        let event = self.event.get_mut();
        let extras = self.extras.get_mut().as_deref_mut().map_or(0, Extras::bytes);
        extras + if event.is_heap() { size_of_val(&**event) } else { 0 }
    }
}

/// Where in the queue an event is put.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Front,
    Back,
}

/// An event in the queue.
struct Queued<W: World> {
    event: Deferred<W>,
    deferred_at: Time,
    cause: CauseId,
}

/// The newest events are always at the queue's two ends.
pub(crate) struct DeferredQueue<W: World> {
    events: VecDeque<Queued<W>>,
    boxed_bytes: usize,
}

impl<W: World> DeferredQueue<W> {
    pub(super) fn new() -> Self {
        Self { events: VecDeque::new(), boxed_bytes: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.events.len() * size_of::<Queued<W>>() + self.boxed_bytes
    }

    /// The next event to run, and what deferred it.
    pub(crate) fn pop(&mut self) -> Option<(Deferred<W>, CauseId)> {
        let Queued { mut event, cause, .. } = self.events.pop_front()?;
        self.boxed_bytes -= event.boxed_bytes();
        Some((event, cause))
    }

    /// Drops the events that were deferred after `time`. If a destructor panics, a second call
    /// finishes.
    pub(crate) fn drop_since(&mut self, time: Time) {
        let is_newer = |queued: &mut Queued<W>| queued.deferred_at > time;
        while let Some(mut queued) =
            self.events.pop_front_if(is_newer).or_else(|| self.events.pop_back_if(is_newer))
        {
            self.boxed_bytes -= queued.event.boxed_bytes();
        }
    }
}

impl<W: World> Engine<W> {
    /// Queues an event for the code that sends from `stack`.
    pub(crate) fn defer(&mut self, stack: &Stack<'_, W>, mut event: Deferred<W>, end: End) {
        if !self.spend(1, stack) {
            return;
        }
        self.tracer.record(|recorder| {
            recorder.deferred(event.event.get_mut().erased_info(), end == End::Front)
        });
        let sender = self.link(stack.senders().next().expect("only running code defers"));
        let scratch = &mut self.scratch;
        let (deferred_at, cause) = (scratch.timeline.tick(), scratch.causes.add(sender));
        scratch.deferred.boxed_bytes += event.boxed_bytes();
        let (events, queued) = (&mut scratch.deferred.events, Queued { event, deferred_at, cause });
        match end {
            End::Front => events.push_front(queued),
            End::Back => events.push_back(queued),
        }
        scratch.needs_cleanup = true;
        self.check_backlog(0, stack);
    }
}
