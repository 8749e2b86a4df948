//! Deferred events, waiting for the outermost one to end.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

use smallbox::space::S4;
use smallbox::{SmallBox, smallbox};
use sync_wrapper::SyncWrapper;

use crate::chain::{Link, Site};
use crate::engine::{Engine, Extras, Result, Sending, Stack, run};
use crate::{AnyEvent, EventIn, World};

/// How many of the handlers that deferred events an error can name.
const SENDERS_KEPT: usize = 16;

/// An event of any type that can be sent later.
trait Deferrable<W: World>: AnyEvent + Send {
    fn run(
        &mut self,
        engine: &mut Engine<W>,
        world: &mut W,
        stack: Option<&Stack<'_, W>>,
        sending: &mut Sending<'_, W>,
    ) -> Result;
}

impl<W: World, E: EventIn<W> + Send> Deferrable<W> for E {
    fn run(
        &mut self,
        engine: &mut Engine<W>,
        world: &mut W,
        stack: Option<&Stack<'_, W>>,
        sending: &mut Sending<'_, W>,
    ) -> Result {
        run(engine, world, stack, self, sending)
    }
}

pub(crate) struct Deferred<W: World> {
    event: SyncWrapper<SmallBox<dyn Deferrable<W>, S4>>,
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
        Self {
            event: SyncWrapper::new(smallbox!(event)),
            source,
            site,
            extras: SyncWrapper::new(None),
        }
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
        let extras = self.extras.get_mut().as_deref_mut();
        let sending = &mut Sending::new(self.site, self.source.as_ref(), extras);
        self.event.get_mut().run(engine, world, stack, sending)
    }

    fn bytes(&mut self) -> usize {
        let event = self.event.get_mut();
        let extras = self.extras.get_mut().as_mut().map_or(0, |extras| {
            let callbacks = extras.callbacks.iter_mut();
            size_of::<Extras<W>>() + callbacks.map(|(_, it)| it.boxed_bytes()).sum::<usize>()
        });
        size_of::<Self>() + extras + if event.is_heap() { size_of_val(&**event) } else { 0 }
    }
}

pub(crate) struct DeferredQueue<W: World> {
    events: VecDeque<Deferred<W>>,
    bytes: usize,
    /// The distinct handlers that deferred events, most recent last.
    senders: Vec<Link>,
}

impl<W: World> DeferredQueue<W> {
    pub(crate) fn new() -> Self {
        Self { events: VecDeque::new(), bytes: 0, senders: Vec::new() }
    }

    pub(crate) fn height(&self) -> u32 {
        self.events.len() as u32
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(crate) fn recent_senders(&self) -> impl DoubleEndedIterator<Item = Link> {
        self.senders.iter().copied()
    }

    fn push(&mut self, mut deferred: Deferred<W>, sender: Link) {
        self.senders.retain(|&earlier| earlier != sender);
        if self.senders.len() == SENDERS_KEPT {
            self.senders.remove(0);
        }
        self.senders.push(sender);
        self.bytes += deferred.bytes();
        self.events.push_back(deferred);
    }

    pub(crate) fn pop(&mut self) -> Option<Deferred<W>> {
        let mut deferred = self.events.pop_front()?;
        self.bytes -= deferred.bytes();
        Some(deferred)
    }

    /// Drops the events deferred since the backlog had `height`.
    pub(crate) fn truncate(&mut self, height: u32) {
        if self.height() > height {
            let height = height as usize;
            self.bytes -= self.events.range_mut(height..).map(Deferred::bytes).sum::<usize>();
            self.events.truncate(height);
        }
    }

    pub(crate) fn forget_senders(&mut self) {
        self.senders.clear();
    }
}

impl<W: World> Engine<W> {
    /// Queues an event for the code that sends from `stack`.
    pub(crate) fn defer(&mut self, stack: &Stack<'_, W>, mut deferred: Deferred<W>) {
        let sender = self.link(stack.senders().next().expect("only running code defers"));
        if !self.budget.take() {
            return self.run_out(stack);
        }
        self.trace(|recorder| recorder.deferred(deferred.event.get_mut().erased_info()));
        self.scratch.deferred.push(deferred, sender);
        self.scratch.needs_tidying = true;
        self.check_backlog(stack);
    }
}
