//! Replacing an event. If A is replaced by B, and B by C, neither replacing handler hears C.

use core::num::NonZeroU32;

use crate::chain::Site;
use crate::engine::ErasedEvent;
use crate::engine::state::frame::Frame;
use crate::engine::{Access, Engine, Registry, Result, Sending, run};
use crate::event::EventStatus;
use crate::hash::HashSet;
use crate::order::Position;
use crate::registry::HandlerRef;
use crate::{Binding, Scope, World};

/// The handlers that are now running `replace`.
pub(crate) type Replacers = HashSet<Replacer>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Replacer {
    /// Tells one line of replacements from another that is nested in it.
    original_depth: NonZeroU32,
    /// The id and not the slot, since the binding may move.
    binding: Binding,
    /// The method's first handler, since a method may have several `#[on]`.
    handler: u16,
}

impl Replacer {
    fn new<W: World>(
        original_depth: NonZeroU32,
        handler: &HandlerRef,
        registry: &Registry<W>,
    ) -> Self {
        let entry = registry.entry(handler.slot);
        let first = match entry.data() {
            Some(key) if handler.number > 0 => registry.data(key).first_of_same_method(handler),
            _ => 0,
        };
        Self { original_depth, binding: entry.id, handler: first }
    }
}

impl<W: World> Access<'_, W> {
    /// Sends `event` in place of the running event.
    pub(crate) fn replace(
        &mut self,
        event: &mut dyn ErasedEvent<W>,
        site: Site,
    ) -> Result<EventStatus> {
        let (Self { world, engine, stack, progress }, info) = (self, event.erased_info());
        info.refuse_hidden_diamond();
        if progress.was_aborted_by_an_earlier_call() {
            engine.tracer.record(|recorder| recorder.replaced(info, true));
            let mut status = EventStatus::default();
            status.abort();
            return Ok(status);
        }
        if progress.position != Position::FINISH {
            engine.tracer.record(|recorder| recorder.replaced(info, false));
            progress.abort();
            progress.status.replace();
        }
        let sender = &progress.caller;
        Scope { world: &mut **world, engine, stack: Some(stack.sent_by(sender)) }.sync_host();
        let stack = stack.replaced_by(sender);
        let replacer = (stack.original_depth.zip(sender.origin.handler()))
            .map(|(depth, handler)| Replacer::new(depth, handler, &engine.registry));
        engine.scratch.replacers.extend(replacer);
        let guard = ReplacerGuard(engine, replacer);
        let mut sending = Sending::new(info, site, None, None);
        run(guard.0, world, Some(&stack), event, &mut sending).map(|()| sending.status)
    }
}

/// Forgets a replacer when its replacement ends, even by a panic.
struct ReplacerGuard<'a, W: World>(&'a mut Engine<W>, Option<Replacer>);

impl<W: World> Drop for ReplacerGuard<'_, W> {
    fn drop(&mut self) {
        if let Some(replacer) = &self.1 {
            self.0.scratch.replacers.remove(replacer);
        }
    }
}

impl<W: World> Frame<'_, W> {
    /// Whether `handler` made this event a replacement, or did so to an event that it replaces.
    pub(super) fn is_replacer(&self, handler: &HandlerRef) -> bool {
        let Engine { scratch, registry, .. } = &*self.engine;
        (self.stack.original_depth).is_some_and(|depth| {
            scratch.replacers.contains(&Replacer::new(depth, handler, registry))
        })
    }
}
