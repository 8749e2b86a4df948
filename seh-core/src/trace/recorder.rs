//! Hears the engine's steps, and passes them on as records.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{Debug, Display};

use super::tree::Builder;
use super::{Cause, Fields, Node, Phase, Record, SharedRecorder, Trace, Turn, text};
use crate::chain::{Line, Site};
use crate::event::tag::ErasedTag;
use crate::{AnyEvent, Error, EventInfo, Limits, Recovery};

/// The most targets or turns listed in any one record.
const MAX_LISTED: usize = 32;

#[derive(Default)]
pub(crate) struct Recorder {
    pub(super) tree: Option<Builder>,
    #[cfg(feature = "tracing")]
    pub(super) spans: Option<super::spans::Spans>,
    /// The events in flight, outermost first.
    events: Vec<InFlight>,
}

#[derive(Default)]
struct InFlight {
    in_call: bool,
    /// The event's fields before that call, if anything is listening.
    before: Option<Fields>,
    /// What the call did to bindings, which is listed after what it did to the event.
    bindings: Vec<Record>,
}

/// The trace as it was before an attempt.
pub(crate) struct Checkpoint(Builder);

impl Recorder {
    /// Sets aside what has been recorded, if a trace is running.
    pub(crate) fn checkpoint(&mut self) -> Option<Checkpoint> {
        self.tree.as_mut().map(|tree| Checkpoint(tree.split()))
    }

    pub(crate) fn go_back_to(&mut self, Checkpoint(earlier): Checkpoint) {
        self.tree = Some(earlier);
    }

    pub(crate) fn keep_since(&mut self, Checkpoint(mut earlier): Checkpoint) {
        earlier.append(self.tree.take().unwrap_or_default());
        self.tree = Some(earlier);
    }

    pub(crate) fn start(&mut self, capacity: usize) {
        self.tree.get_or_insert_default().set_capacity(capacity);
    }

    pub(crate) fn take(&mut self) -> Trace {
        self.tree.as_mut().map(Builder::take).unwrap_or_default()
    }

    /// A recorder for one query, which is to be [appended](Self::append) to `outer`.
    #[cold]
    pub(crate) fn for_query(outer: &SharedRecorder) -> Box<SharedRecorder> {
        let (outer, mut own) = (outer.lock(), Self::default());
        let room = outer.tree.as_ref().map_or(0, Builder::room);
        // If the trace is full but something still listens, that is a `tracing` subscriber.
        own.start(if room == 0 && outer.is_listening() { Limits::default().trace } else { room });
        Box::new(own.into())
    }

    /// Adds what `query` has recorded, as part of the running call.
    #[cold]
    pub(crate) fn append(&mut self, query: &mut Self) {
        let trace = query.take();
        self.tree.iter_mut().for_each(|tree| tree.omit(trace.omitted()));
        trace.into_events().into_iter().for_each(|node| self.replay(node));
    }

    fn replay(&mut self, Node { record, children }: Node) {
        self.open(|| record);
        children.into_iter().for_each(|child| self.replay(child));
        self.close();
    }

    /// Whether a record would go anywhere. If not, none is formatted.
    fn is_listening(&self) -> bool {
        #[cfg(feature = "tracing")]
        if self.spans.is_some() {
            return true;
        }
        self.tree.as_ref().is_some_and(|tree| tree.room() > 0)
    }

    fn open(&mut self, record: impl FnOnce() -> Record) {
        let record = self.is_listening().then(record);
        #[cfg(feature = "tracing")]
        if let (Some(spans), Some(record)) = (&mut self.spans, &record) {
            spans.open(record);
        }
        if let Some(tree) = &mut self.tree {
            tree.open(record);
        }
    }

    fn close(&mut self) {
        #[cfg(feature = "tracing")]
        if let Some(spans) = &mut self.spans {
            spans.close();
        }
        if let Some(tree) = &mut self.tree {
            tree.close();
        }
    }

    #[cold]
    fn leaf(&mut self, record: impl FnOnce() -> Record) {
        self.open(record);
        self.close();
    }

    pub(crate) fn begin_event(
        &mut self,
        event: &dyn AnyEvent,
        source: Option<&dyn Debug>,
        site: Site,
    ) {
        self.open(|| Record::Event {
            name: event.info().to_string(),
            fields: Fields::of(event).into_values(),
            source: source.map(debug_text),
            site: Line(site).to_string(),
        });
        self.events.push(InFlight::default());
    }

    pub(crate) fn route<'a>(
        &mut self,
        route: &[impl Debug],
        tags: impl Iterator<Item = &'a dyn ErasedTag>,
    ) {
        self.leaf(|| Record::Route { targets: first_texts(route), len: route.len() });
        tags.for_each(|tag| self.tagged(tag));
    }

    pub(crate) fn rerouted(&mut self, route: &[impl Debug], left_out: impl Iterator<Item: Debug>) {
        self.leaf(|| Record::Rerouted {
            targets: first_texts(route),
            len: route.len(),
            left_out: first_texts(left_out),
        });
    }

    pub(crate) fn ordered(&mut self, turns: impl ExactSizeIterator<Item = Turn>) {
        self.leaf(|| Record::Ordered { len: turns.len(), turns: turns.take(MAX_LISTED).collect() });
    }

    pub(crate) fn constrained(&mut self, turns: impl ExactSizeIterator<Item = Turn>) {
        self.leaf(|| Record::Constrained {
            len: turns.len(),
            turns: turns.take(MAX_LISTED).collect(),
        });
    }

    pub(crate) fn binding(&mut self, record: impl FnOnce() -> Record) {
        let is_listening = self.is_listening();
        match self.events.last_mut().filter(|event| event.in_call && is_listening) {
            Some(event) if event.bindings.len() < MAX_LISTED => event.bindings.push(record()),
            _ => {
                self.list_bindings();
                self.leaf(record);
            }
        }
    }

    fn list_bindings(&mut self) {
        let bindings = self.events.last_mut().map(|event| core::mem::take(&mut event.bindings));
        bindings.into_iter().flatten().for_each(|record| self.leaf(|| record));
    }

    pub(crate) fn recovered(&mut self, error: &dyn Display, recovery: Recovery) {
        self.leaf(|| Record::Recovered { error: headline(error), recovery });
    }

    pub(crate) fn replaced(&mut self, by: &EventInfo, too_late: bool) {
        self.leaf(|| Record::Replaced { name: by.to_string(), too_late });
    }

    pub(crate) fn chose(&mut self, prompt: &dyn Debug, option: &dyn Debug, answer: usize) {
        self.leaf(|| Record::Chose {
            prompt: debug_text(prompt),
            option: debug_text(option),
            answer,
        });
    }

    pub(crate) fn nothing_matched(&mut self) {
        self.leaf(|| Record::NothingMatched);
    }

    pub(crate) fn end_event(&mut self, error: Option<&Error>) {
        if let Some(error) = error {
            self.leaf(|| Record::Failed { error: headline(error) });
        }
        self.events.pop();
        self.close();
    }

    /// Closes the event at `depth` if a panic has left it open.
    pub(crate) fn unwind(&mut self, depth: usize) {
        if self.events.len() == depth {
            self.leaf(|| Record::Panicked);
            self.list_bindings();
            if self.events.pop().is_some_and(|event| event.in_call) {
                self.close();
            }
            self.close();
        }
    }

    pub(crate) fn begin_call(
        &mut self,
        turn: impl FnOnce() -> Turn,
        queued_at: Option<Site>,
        event: &dyn AnyEvent,
    ) {
        self.open(|| Record::Call {
            turn: turn(),
            queued_at: queued_at.map(|site| Line(site).to_string()),
        });
        let is_listening = self.is_listening();
        if let Some(in_flight) = self.events.last_mut() {
            in_flight.in_call = true;
            in_flight.before = is_listening.then(|| Fields::of(event));
        }
    }

    pub(crate) fn end_call(&mut self, event: &dyn AnyEvent) {
        let before = self.events.last_mut().and_then(|in_flight| in_flight.before.take());
        for change in before.into_iter().flat_map(|before| before.changes(Fields::of(event))) {
            self.leaf(|| change);
        }
        self.list_bindings();
        if let Some(in_flight) = self.events.last_mut() {
            in_flight.in_call = false;
        }
        self.close();
    }

    pub(crate) fn not_run(&mut self, turn: impl FnOnce() -> Turn, cause: Cause) {
        self.leaf(|| Record::NotRun { turn: turn(), cause });
    }

    pub(crate) fn skipped(&mut self, phase: Phase) {
        self.leaf(|| Record::Skipped { phase });
    }

    pub(crate) fn tagged(&mut self, tag: &dyn Debug) {
        self.leaf(|| Record::Tagged { tag: debug_text(tag) });
    }

    pub(crate) fn aborted(&mut self, reason: Option<&dyn Debug>, too_late: bool) {
        self.leaf(|| Record::Aborted { reason: reason.map(debug_text), too_late });
    }

    pub(crate) fn stopped(&mut self) {
        self.leaf(|| Record::Stopped);
    }

    pub(crate) fn deferred(&mut self, event: &EventInfo, to_front: bool) {
        self.leaf(|| Record::Deferred { name: event.to_string(), to_front });
    }
}

/// The first line of an error's message.
fn headline(error: &dyn Display) -> String {
    let message = error.to_string();
    text(format_args!("{}", message.lines().next().unwrap_or_default().trim_end_matches(':')))
}

fn first_texts(targets: impl IntoIterator<Item: Debug>) -> Vec<String> {
    targets.into_iter().take(MAX_LISTED).map(|target| debug_text(&target)).collect()
}

fn debug_text(value: &dyn Debug) -> String {
    text(format_args!("{value:?}"))
}
