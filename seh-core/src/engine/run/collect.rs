//! Rules 2 and 5: each target on the route gives its handlers a turn, until one stops the event.

use core::hint::cold_path;

use crate::engine::run::route::Route;
use crate::engine::state::frame::Role;
use crate::engine::{Closure, Frame, FrameFlags, Handler, Result, Tables};
use crate::event::ErasedEvent;
use crate::order::Position;
use crate::registry::{Action, Flags, HandlerRef, Lists, Status};
use crate::trace::Cause;
use crate::{AnyEvent, EventInfo, Filter, World};

impl<W: World> Frame<'_, W> {
    /// Visits the route, then the `on_all` bindings, and readies what they queued.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn collect(
        &mut self,
        event: &mut dyn ErasedEvent<W>,
        info: &EventInfo,
        route: Route,
    ) -> Result {
        self.progress.route = route;
        if self.is_traced() {
            self.trace_route();
        }
        let tables = self.stack.index.tables(info);
        let mut place = route.start;
        while place < route.end {
            let target = self.engine.scratch.routes.targets[place];
            self.visit(event, tables, target, place < route.observers, false)?;
            if self.progress.status.is_cut_short() {
                return self.end_collecting(event);
            }
            place += 1;
        }
        if self.engine.registry.has_had_on_all
            && (tables.has_on_all() || self.engine.registry.may_have_fresh(None))
        {
            self.begin_visit(false, false);
            self.walk_merged(event, tables, None)?;
        }
        self.end_collecting(event)
    }

    #[inline(always)]
    fn end_collecting(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        self.progress.is_collecting = false;
        if self.progress.has_tasks {
            self.engine.scratch.queue.sort(&self.progress);
        }
        if self.progress.flags.intersects(FrameFlags::REROUTE_DUE.union(FrameFlags::TRACED)) {
            cold_path();
            self.reroute_if_requested(event)?;
            self.trace_collected();
        }
        Ok(())
    }

    /// Gives a turn to each handler on `target`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn visit(
        &mut self,
        event: &mut dyn AnyEvent,
        tables: Tables<'_, W>,
        target: W::Target,
        is_direct: bool,
        was_answered: bool,
    ) -> Result {
        let has_fresh = self.engine.registry.may_have_fresh(Some(target));
        // Most targets have one short list or none, and so nothing to merge.
        match tables.lists(target) {
            Lists::None if !has_fresh => return Ok(()),
            Lists::One(heard, list) if !has_fresh && let (handlers, []) = list.blocks() => {
                self.begin_visit(is_direct, was_answered);
                self.walk(event, (heard, tables.event), handlers)?;
            }
            _ => {
                cold_path();
                self.begin_visit(is_direct, was_answered);
                self.walk_merged(event, tables, Some(target))?;
            }
        }
        if !is_direct && self.progress.is_answered {
            self.engine.scratch.routes.targets.push(target);
        }
        Ok(())
    }

    #[inline(always)]
    fn begin_visit(&mut self, is_direct: bool, was_answered: bool) {
        self.progress.caller.origin.role = Role::of_handler(is_direct);
        self.progress.is_answered = was_answered;
    }

    /// Gives each of `handlers`, which take `heard`, its turn: a call now, or a place in the queue.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn walk(
        &mut self,
        event: &mut dyn AnyEvent,
        (heard, info): (&EventInfo, &EventInfo),
        handlers: &[Handler<W>],
    ) -> Result {
        for Handler::<W> { action, turn } in handlers {
            self.progress.caller.origin.turn = *turn;
            if self.may_refuse() {
                cold_path();
                if self.refuses(event, action)? {
                    continue;
                }
            } else {
                self.progress.is_answered = true;
            }
            match action {
                Action::Inline(closure) => self.call_inline(event, closure)?,
                Action::Stored(_) if action.is_call_now() => self.call_now(event)?,
                Action::Stored(key) => {
                    self.queue_handler(key.inherit(heard, info))?;
                    continue;
                }
            }
            if self.progress.status.is_cut_short() {
                break;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn call_now(&mut self, event: &mut dyn AnyEvent) -> Result {
        let &HandlerRef { data, flags, .. } = self.progress.turn();
        self.call_stored(event, data, flags)
    }

    /// Whether [`refuses`](Self::refuses) has anything to ask about.
    #[inline(always)]
    fn may_refuse(&self) -> bool {
        self.progress.turn().is_selective
            || !self.engine.registry.is_all_active()
            || self.progress.flags.intersects(FrameFlags::REPLACEMENT.union(FrameFlags::REVISITING))
    }

    /// Whether the handler is refused its turn. If so, that is traced and paid for.
    #[inline(never)]
    fn refuses(&mut self, event: &dyn AnyEvent, action: &Action<Closure<W>>) -> Result<bool> {
        let turn = self.progress.turn();
        let status = self.engine.registry.status(turn.slot);
        let is_direct_only = turn.flags.contains(Flags::DIRECT);
        if status.has_ended()
            || self.progress.flags.contains(FrameFlags::REVISITING) && !is_direct_only
        {
            return self.spend_on_refusal().map(|()| true);
        }
        // A queued handler is tested later, just before its call.
        let fails_test = || {
            turn.flags.contains(Flags::TESTED) && action.is_call_now() && !self.passes_tests(event)
        };
        let skip_reason = self.skip_reason(event, turn, status);
        let Some(cause) = skip_reason.or_else(|| fails_test().then_some(Cause::OnlyIf)) else {
            self.progress.is_answered |= !turn.flags.contains(Flags::FALLBACK);
            return Ok(false);
        };
        self.refuse(Position::COLLECT, cause).map(|()| true)
    }

    /// Why a live handler does not hear this event, if it does not.
    fn skip_reason(
        &self,
        event: &dyn AnyEvent,
        turn: &HandlerRef,
        status: Status,
    ) -> Option<Cause> {
        let has = |flag| turn.flags.contains(flag);
        let data = || self.engine.registry.data(turn.data);
        let matches =
            |filter: &Filter| filter.matches_with(event, |tag| self.progress.status.has_tag(tag));
        let passes_filters = || {
            data().meets(
                turn.method,
                #[inline(always)]
                |it| it.filter.as_ref().is_none_or(matches),
            )
        };
        Some(if status == Status::Suspended {
            Cause::Suspended
        } else if self.stack.is_replacement() && self.stack.is_replacer(turn, self.engine) {
            Cause::Replacer
        } else if has(Flags::FALLBACK) && self.progress.is_answered {
            Cause::Answered
        } else if has(Flags::DIRECT) && self.progress.caller.origin.role != Role::Direct {
            Cause::NotDirect
        } else if has(Flags::SOURCED) && data().options.get()?.source != self.progress.source {
            Cause::OtherSource
        } else if has(Flags::FILTERED) && !passes_filters() {
            Cause::Filter
        } else {
            return None;
        })
    }
}
