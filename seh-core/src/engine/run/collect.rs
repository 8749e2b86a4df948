//! Rules 2 and 5: each target on the route gives its handlers a turn, until one stops the event.

use super::checks::{Checked, Visit};
use crate::engine::ErasedEvent;
use crate::engine::state::frame::Frame;
use crate::engine::{Handler, Result, Tables};
use crate::order::Position;
use crate::registry::{Action, Flags, HandlerRef, Status};
use crate::trace::Cause;
use crate::{AnyEvent, EventInfo, World};

impl<W: World> Frame<'_, W> {
    /// Visits the route, then the `on_all` bindings, and sorts what they queued.
    #[inline]
    pub(super) fn collect(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        let mut tables = Tables::<W>::new();
        tables.find(self.stack.index, self.progress.caller.event);
        if !tables.is_empty() || self.engine.registry.added().is_some() {
            self.visit_all(event, &tables)?;
        }
        self.progress.is_collecting = false;
        if self.progress.has_tasks {
            self.engine.scratch.queue.sort(&self.progress);
        }
        if self.progress.reroute.is_due {
            self.reroute(event)?;
        } else if self.progress.is_constrained {
            self.engine.constrain(&self.progress, self.stack)?;
        }
        if self.progress.is_inspected {
            self.trace_collected();
        }
        Ok(())
    }

    #[inline]
    fn visit_all(&mut self, event: &mut dyn AnyEvent, tables: &Tables<'_, W>) -> Result {
        let route = self.progress.route;
        for place in route.range() {
            let target = self.engine.scratch.routes[place];
            let mut visit = Visit::new(place < route.observers);
            self.visit(event, tables, Some(target), &mut visit)?;
            if self.progress.status.is_cut_short() {
                return Ok(());
            }
            self.remember_visit(target, &visit);
        }
        if tables.has_on_all || self.engine.registry.added().is_some() {
            self.visit(event, tables, None, &mut Visit::new(false))?;
        }
        Ok(())
    }

    /// Gives a turn to each handler on `target`, or with `None`, on all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit(
        &mut self,
        event: &mut dyn AnyEvent,
        tables: &Tables<'_, W>,
        target: Option<W::Target>,
        visit: &mut Visit,
    ) -> Result {
        if self.engine.registry.added().is_some() && self.has_added_handlers(target) {
            return self.walk_with_added(event, tables, target, visit);
        }
        let mut lists = tables.lists(target);
        let Some((heard, list)) = lists.next() else { return Ok(()) };
        // Most targets have one short list or none, and so nothing to merge.
        match list.blocks() {
            (handlers, []) if lists.clone().next().is_none() => {
                self.walk(event, heard, handlers, visit)
            }
            _ => self.walk_merged(event, (heard, list), lists, visit),
        }
    }

    /// Gives each of `handlers`, which take `heard`, its turn: a call now, or a place in the queue.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn walk(
        &mut self,
        event: &mut dyn AnyEvent,
        heard: &EventInfo,
        handlers: &[Handler<W>],
        visit: &mut Visit,
    ) -> Result {
        let is_unusual = visit.is_repeat || self.stack.original_depth.is_some();
        for Handler::<W> { action, reference: handler } in handlers {
            self.progress.caller.origin = visit.origin(handler);
            let may_skip = is_unusual
                || handler.flags.intersects(Flags::CHECKED_AT_TURN)
                || self.engine.registry.has_status_changes();
            if may_skip && self.skips_turn(event, handler, visit)? {
                continue;
            }
            match action {
                Action::Inline(closure) => self.call_inline(event, closure)?,
                Action::Stored(key) if key.position() != Position::COLLECT => {
                    let key = key.inherit(heard, self.progress.caller.event);
                    self.queue_handler(key, visit.origin(handler))?;
                }
                Action::Stored(_) if self.skips_call(event)? => continue,
                Action::Stored(_) => self.call_while_collecting(event)?,
            }
            visit.answer(handler);
            if self.progress.status.is_cut_short() {
                break;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn call_while_collecting(&mut self, event: &mut dyn AnyEvent) -> Result {
        self.call_stored(event)
    }

    /// Whether `handler` is refused its turn. If so, that is traced and paid for.
    fn skips_turn(
        &mut self,
        event: &dyn AnyEvent,
        handler: &HandlerRef,
        visit: &Visit,
    ) -> Result<bool> {
        self.progress.is_constrained |= handler.flags.contains(Flags::CONSTRAINED);
        let registry = &self.engine.registry;
        let status = registry.entry(handler.slot).status();
        if status.has_ended() || visit.is_repeat && !handler.flags.contains(Flags::DIRECT) {
            return self.spend_on_refusal().map(|()| true);
        }
        let cause = if status == Status::Suspended {
            Some(Cause::Suspended)
        } else if self.is_replacer(handler) {
            Some(Cause::Replacer)
        } else {
            self.checked(event).skip_turn_reason(handler, visit, registry)
        };
        self.skip_for(cause)
    }

    pub(super) fn checked<'a>(&'a self, event: &'a dyn AnyEvent) -> Checked<'a, W> {
        Checked { event, status: &self.progress.status, source: self.progress.source }
    }

    /// Whether there is a `cause` to skip the code whose turn it is. If so, that is traced and paid
    /// for.
    #[inline]
    pub(super) fn skip_for(&mut self, cause: Option<Cause>) -> Result<bool> {
        let Some(cause) = cause else { return Ok(false) };
        self.engine.trace_not_run(&self.progress.caller, self.progress.phase(), cause);
        self.spend_on_refusal().map(|()| true)
    }
}
