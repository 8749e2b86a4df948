//! Rules 6 and 7: the one way in which the user's code is called.

use super::Flight;
use super::origin::Running;
use crate::binding::{Code, Entry, Flags, Place, Slot};
use crate::chain::Site;
use crate::trace::Cause;
use crate::world::Sealed;
use crate::{AnyEvent, Binding, Cx, HandlerResult, Result, World};

impl<W: World> Flight<'_, W> {
    /// Hands `event` and a [`Cx`] to a handler, rule or callback.
    #[inline]
    pub fn call_with<E: ?Sized, R: HandlerResult>(
        &mut self,
        event: &mut E,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R,
    ) -> Result {
        f(event, &mut Cx::new(self)).into_result()
    }

    /// Counts, traces and makes one call. `queued_at` is where a callback was queued.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn call<E: AsAnyEvent + ?Sized>(
        &mut self,
        event: &mut E,
        queued_at: Option<Site>,
        f: impl FnOnce(&mut E, &mut Self) -> Result,
    ) -> Result {
        self.call_unwatched(event, |event, flight| {
            if flight.progress.is_watched {
                flight.call_watched(event, queued_at, f)
            } else {
                f(event, flight)
            }
        })
    }

    /// Calls a closure that has no options, for an event that is not watched.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn call_plain<E: ?Sized>(
        &mut self,
        event: &mut E,
        slot: Slot,
        direct: bool,
        f: impl FnOnce(&mut E, &mut Self) -> Result,
    ) -> Result {
        self.progress.running = Running::lent(slot, direct);
        self.call_unwatched(event, f)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn call_unwatched<E: ?Sized>(
        &mut self,
        event: &mut E,
        f: impl FnOnce(&mut E, &mut Self) -> Result,
    ) -> Result {
        self.spend()?;
        let result = f(event, self);
        if W::__SYNCS {
            W::__sync(Cx::<(), W>::new(self).scope(), Sealed(()));
        }
        result
    }

    /// Calls an entry that was queued for this step, if it is still connected.
    #[inline(never)]
    pub(super) fn call_queued(
        &mut self,
        event: &mut dyn AnyEvent,
        place: Place,
        binding: Binding,
    ) -> Result {
        match self.hub.table.entries.get(self.nest.index, place, binding) {
            Some((entry, code)) => _ = self.call_entry(event, &entry, &code)?,
            None => self.note_not_run(self.progress.position, Cause::Disconnected),
        }
        Ok(())
    }

    /// Calls a live entry if its `only_if` agrees, and returns whether it did.
    pub(super) fn call_entry(
        &mut self,
        event: &mut dyn AnyEvent,
        entry: &Entry<W::Target>,
        code: &Code<W>,
    ) -> Result<bool> {
        if let Some(terms) = self.hub.table.extra_terms(entry)
            && let listener = self.hub.table.listeners.get(&entry.binding)
            && !terms
                .conditions_of(entry.plan.method)
                .all(|it| it.passes_tests(listener, event, self.world))
        {
            self.note_not_run(self.progress.position, Cause::OnlyIf);
            return Ok(false);
        }
        if let Some(closure) = code.closure() {
            self.call(event, None, |event, flight| {
                flight.spend_once(entry);
                closure.call(event, flight)
            })?;
        } else {
            let call = self.hub.table.listeners[&entry.binding].cell.caller();
            self.call(event, None, |event, flight| call(entry, event, flight))?;
        }
        Ok(true)
    }

    /// Disconnects `entry` if it was bound with `once`. Its call must follow.
    #[inline]
    pub(crate) fn spend_once(&mut self, entry: &Entry<W::Target>) {
        if entry.has(Flags::ONCE) {
            self.hub.table.disconnect(entry.binding);
        }
    }
}

/// Either trait object for an event: rules are called on one, and handlers on the other.
pub(super) trait AsAnyEvent {
    fn as_any_event(&self) -> &dyn AnyEvent;
}

impl AsAnyEvent for dyn AnyEvent {
    fn as_any_event(&self) -> &dyn AnyEvent {
        self
    }
}

impl<W: World> AsAnyEvent for dyn crate::event::ErasedEvent<W> {
    fn as_any_event(&self) -> &dyn AnyEvent {
        self
    }
}
