//! Rules 6 and 7: the one way in which the user's code is called.

use super::{Flight, Origin, Progress};
use crate::binding::{Entry, Flags, Slot};
use crate::chain::Site;
use crate::event::View;
use crate::trace::Cause;
use crate::world::Sealed;
use crate::{AnyEvent, Binding, Cx, HandlerResult, Result, World};

impl<T> Progress<T> {
    /// Says whose turn it is.
    #[inline]
    pub(super) fn enter(&mut self, origin: Origin<T>) {
        self.origin = origin;
        self.queued_origin = None;
    }
}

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
    #[inline]
    pub(super) fn call<E: View + ?Sized>(
        &mut self,
        event: &mut E,
        queued_at: Option<Site>,
        f: impl FnOnce(&mut E, &mut Self) -> Result,
    ) -> Result {
        self.spend()?;
        let result =
            if self.watched { self.call_watched(event, queued_at, f) } else { f(event, self) };
        W::__sync(Cx::<(), W>::new(self).scope(), Sealed(()));
        result
    }

    /// Calls a live entry if its `only_if` agrees, and returns whether it did.
    pub(super) fn call_entry(
        &mut self,
        event: &mut dyn AnyEvent,
        slot: Slot,
        entry: &Entry<W::Target>,
    ) -> Result<bool> {
        if let Some(terms) = self.hub.table.extra_terms(entry)
            && !terms.conditions_of(entry.plan.method).all(|it| it.passes_tests(event, self.world))
        {
            self.note_not_run(self.progress.position, Cause::OnlyIf);
            return Ok(false);
        }
        if entry.has(Flags::METHOD) {
            let call = self.hub.table.listeners[&entry.binding].cell.caller();
            self.call(event, None, |event, flight| call(entry, event, flight))?;
        } else {
            self.call_closure(event, slot, entry.binding, |flight| flight.spend_once(entry))?;
        }
        Ok(true)
    }

    /// Calls a live closure. `before` may disconnect it.
    #[inline]
    pub(super) fn call_closure(
        &mut self,
        event: &mut dyn AnyEvent,
        slot: Slot,
        binding: Binding,
        before: impl FnOnce(&mut Self),
    ) -> Result {
        let fresh;
        let handler = match self.nest.handlers.get(slot as usize) {
            Some(Some(lent)) if self.hub.table.handlers.is_lent(binding) => lent,
            _ => {
                fresh = self.hub.table.handlers.get(slot);
                &fresh
            }
        };
        self.call(event, None, |event, flight| {
            before(flight);
            handler.call(event, flight)
        })
    }

    /// Disconnects `entry` if it was bound with `once`. Its call must follow.
    pub(crate) fn spend_once(&mut self, entry: &Entry<W::Target>) {
        if entry.has(Flags::ONCE) {
            self.hub.table.disconnect(entry.binding);
        }
    }
}
