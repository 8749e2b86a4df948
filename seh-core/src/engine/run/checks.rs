//! Whether its options let a handler take its turn, and then be called. Events and queries both ask.

use crate::engine::state::frame::Origin;
use crate::engine::{Reader, Registry};
use crate::event::EventStatus;
use crate::registry::{Conditions, Flags, HandlerRef, Test};
use crate::trace::Cause;
use crate::{AnyEvent, Filter, World};

/// An event's visit to one target, or to the bindings on all.
pub(crate) struct Visit {
    /// Whether the target is one of the event's own.
    pub(crate) is_direct: bool,
    /// Whether a handler that is no fallback has been called or queued.
    pub(crate) is_answered: bool,
    /// Whether the target has had a visit as an observer, before a reroute made it direct.
    pub(crate) is_repeat: bool,
}

impl Visit {
    #[inline]
    pub(crate) fn new(is_direct: bool) -> Self {
        Self { is_direct, is_answered: false, is_repeat: false }
    }

    #[inline]
    pub(crate) fn origin(&self, handler: &HandlerRef) -> Origin {
        if self.is_direct { Origin::Direct(*handler) } else { Origin::Observer(*handler) }
    }

    /// Notes that `handler` was called or queued.
    #[inline]
    pub(crate) fn answer(&mut self, handler: &HandlerRef) {
        if !handler.flags.contains(Flags::FALLBACK) {
            self.is_answered = true;
        }
    }
}

/// An event, with what the options of its handlers can ask about it.
pub(crate) struct Checked<'a, W: World> {
    pub(crate) event: &'a dyn AnyEvent,
    pub(crate) status: &'a EventStatus,
    pub(crate) source: Option<W::Target>,
}

impl<W: World> Checked<'_, W> {
    /// Why an active handler does not hear the event. Each option here is in `CHECKED_AT_TURN`.
    #[inline]
    pub(crate) fn skip_turn_reason(
        &self,
        handler: &HandlerRef,
        visit: &Visit,
        registry: &Registry<W>,
    ) -> Option<Cause> {
        let has = |flag| handler.flags.contains(flag);
        let data = || registry.data(handler.data);
        let matches =
            |filter: &Filter| filter.matches_with(self.event, |tag| self.status.has_tag(tag));
        let passes_filters = || data().meets(handler, |it| it.filter.as_ref().is_none_or(matches));
        if has(Flags::FALLBACK) && visit.is_answered {
            Some(Cause::Answered)
        } else if has(Flags::DIRECT) && !visit.is_direct {
            Some(Cause::NotDirect)
        } else if has(Flags::SOURCED) && data().options.get()?.source != self.source {
            Some(Cause::OtherSource)
        } else if has(Flags::FILTERED) && !passes_filters() {
            Some(Cause::Filter)
        } else {
            None
        }
    }

    /// Why a handler that is due must not be called. Each option here is in `CHECKED_AT_CALL`.
    #[inline]
    pub(crate) fn skip_call_reason(
        &self,
        handler: &HandlerRef,
        reader: Reader<'_, W>,
        world: &W,
    ) -> Option<Cause> {
        if handler.flags.contains(Flags::UNLESS_ABORTED) && self.status.is_aborted() {
            return Some(Cause::Aborted);
        }
        let data = reader.registry.data(handler.data);
        let listener = data.names.and_then(|_| reader.stored_code(handler.data)?.listener());
        let mut cause = Cause::OnlyIf;
        let is_met = data.meets(handler, |conditions: &Conditions<W>| {
            let passes = |test: &Test<W>| test(listener, data.holder, self.event, world);
            if !conditions.holder_is.as_ref().is_none_or(passes) {
                cause = Cause::OtherHolder;
                return false;
            }
            conditions.tests.iter().all(passes)
        });
        (!is_met).then_some(cause)
    }
}
