//! Deferred events, waiting for the outermost one to end.

use alloc::collections::vec_deque::{Drain, VecDeque};
use alloc::vec::Vec;

use smallbox::space::S4;
use smallbox::{SmallBox, smallbox};
use sync_wrapper::SyncWrapper;

use super::{Nest, Sending};
use crate::chain::{Link, Site};
use crate::event::ErasedEvent;
use crate::{EventIn, Hub, World};

/// How many of the handlers that deferred events an error can name.
const SENDERS_KEPT: usize = 16;

pub(crate) struct Deferred<W: World> {
    event: SyncWrapper<SmallBox<dyn ErasedEvent<W> + Send, S4>>,
    source: Option<W::Target>,
    site: Site,
}

impl<W: World> Deferred<W> {
    /// Fired at `source`, or dispatched if there is none.
    pub(crate) fn new<E: EventIn<W> + Send>(
        event: E,
        source: Option<W::Target>,
        site: Site,
    ) -> Self {
        E::INFO.refuse_hidden_diamond();
        Self { event: SyncWrapper::new(smallbox!(event)), source, site }
    }

    pub(crate) fn sending(&mut self) -> Sending<'_, W> {
        let event = &mut **self.event.get_mut();
        Sending {
            info: event.erased_info(),
            event,
            source: self.source,
            site: self.site,
            extras: None,
        }
    }

    fn bytes(&mut self) -> usize {
        let event = self.event.get_mut();
        size_of::<Self>() + if event.is_heap() { size_of_val(&**event) } else { 0 }
    }
}

pub(crate) struct Backlog<W: World> {
    events: VecDeque<Deferred<W>>,
    bytes: usize,
    /// The distinct handlers that deferred events, most recent last.
    senders: Vec<Link>,
}

impl<W: World> Backlog<W> {
    pub(super) fn new() -> Self {
        Self { events: VecDeque::new(), bytes: 0, senders: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.events.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Whether anything was deferred in this dispatch.
    #[inline]
    pub(super) fn was_used(&self) -> bool {
        !self.senders.is_empty()
    }

    pub(super) fn recent_senders(&self) -> impl DoubleEndedIterator<Item = Link> {
        self.senders.iter().copied()
    }

    fn push(&mut self, mut deferred: Deferred<W>, sender: Link, work_left: u64) {
        self.senders.retain(|&earlier| earlier != sender);
        if self.senders.len() == SENDERS_KEPT {
            self.senders.remove(0);
        }
        self.senders.push(sender);
        self.bytes += deferred.bytes();
        if self.len() == self.events.capacity() {
            self.events.reserve_exact(super::queue::growth(self.len(), work_left));
        }
        self.events.push_back(deferred);
    }

    pub(super) fn pop(&mut self) -> Option<Deferred<W>> {
        let mut deferred = self.events.pop_front()?;
        self.bytes -= deferred.bytes();
        Some(deferred)
    }

    /// Takes out the events deferred since there were `len`.
    pub(super) fn drain_from(&mut self, len: usize) -> Drain<'_, Deferred<W>> {
        self.bytes -= self.events.range_mut(len..).map(Deferred::bytes).sum::<usize>();
        self.events.drain(len..)
    }

    pub(super) fn forget_senders(&mut self) {
        self.senders.clear();
    }
}

impl<W: World> Hub<W> {
    /// Queues an event for the code that `nest` is inside.
    pub(crate) fn defer(&mut self, nest: &Nest<'_, W>, mut deferred: Deferred<W>) {
        let sender = nest.senders().next().expect("only running code defers");
        if !self.scratch.budget.take() {
            return self.run_out(nest);
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.deferred(deferred.sending().info);
        }
        self.scratch.backlog.push(deferred, sender, self.scratch.budget.left());
        self.check_backlog(nest);
    }
}
