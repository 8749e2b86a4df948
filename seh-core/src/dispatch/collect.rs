//! Rules 2 and 5: each target on the route adds its part, until one stops the event.

use super::route::Route;
use super::{Flight, Origin, Position, Task};
use crate::binding::{Entry, Flags, Slot};
use crate::chain::Actor;
use crate::tag::ErasedTag;
use crate::trace::Cause;
use crate::{AnyEvent, Result, World};

impl<W: World> Flight<'_, W> {
    #[inline]
    pub(super) fn collect(&mut self, event: &mut dyn AnyEvent, route: Route) -> Result {
        let first = route.stops.start;
        // The bindings made with `on_all` come last, as one more stop with no target.
        for stop in first..route.stops.end + 1 {
            let target = self.hub.scratch.route.get(stop).copied();
            if self.progress.verdict.stopped
                || (target.is_none() && !self.hub.table.index.has_on_all())
            {
                break;
            }
            self.visit(event, target, stop < route.onlookers)?;
        }
        self.hub.scratch.route.truncate(first);
        Ok(())
    }

    /// Gives a turn to each binding that `target` has now, unless it is gone by then.
    #[inline]
    fn visit(
        &mut self,
        event: &mut dyn AnyEvent,
        target: Option<W::Target>,
        direct: bool,
    ) -> Result {
        let (table, turns) = (&self.hub.table, &mut self.hub.scratch.turns);
        let (first, too_new) = (turns.len(), table.next_binding);
        table.index.line_up(target, self.progress.info, turns);

        let mut answered = false;
        for turn in (first..turns.len()).rev() {
            let slot = self.hub.scratch.turns[turn];
            let Some(entry) = self.hub.table.index.get(slot).filter(|it| it.binding < too_new)
            else {
                continue;
            };
            self.progress.enter(Origin {
                actor: Actor::Handler(entry.site),
                binding: Some(entry.binding),
                priority: entry.plan.priority,
                target,
                direct,
                keepers: [None, None],
            });
            if entry.has(!Flags::LANE_END) {
                let entry = *entry;
                answered |=
                    self.take_turn(event, slot, &entry, answered)? && !entry.has(Flags::FALLBACK);
            } else {
                self.call_closure(event, slot, entry.binding, |_| ())?;
                answered = true;
            }
            if self.progress.verdict.stopped {
                break;
            }
        }
        self.hub.scratch.turns.truncate(first);
        Ok(())
    }

    /// The turn of an entry that has options. Returns whether it was called or queued.
    fn take_turn(
        &mut self,
        event: &mut dyn AnyEvent,
        slot: Slot,
        entry: &Entry<W::Target>,
        answered: bool,
    ) -> Result<bool> {
        let (table, origin) = (&self.hub.table, &mut self.progress.origin);
        origin.keepers[0] = table.extra_terms(entry).and_then(|terms| terms.owner);
        if entry.has(Flags::METHOD) {
            let listener = &table.listeners[&entry.binding];
            origin.actor = Actor::Method(entry.site, listener.cell.method_name(entry.plan.method));
            origin.keepers[1] = Some(listener.holder);
        }

        if let Some(cause) = self.objection(event, entry, answered) {
            self.note_not_run(None, cause);
            return Ok(false);
        }
        let Some(step) = entry.plan.step() else { return self.call_entry(event, slot, entry) };
        let position = Position::of(step, entry.plan.kind, self.progress.info);
        self.hub.enqueue(self.nest, &mut self.progress, position, Task::Entry(slot));
        Ok(true)
    }

    /// Why `entry` does not hear this event, if it does not.
    fn objection(
        &self,
        event: &dyn AnyEvent,
        entry: &Entry<W::Target>,
        answered: bool,
    ) -> Option<Cause> {
        if entry.has(Flags::FALLBACK) && answered {
            return Some(Cause::Answered);
        }
        if entry.has(Flags::DIRECT) && !self.progress.origin.direct {
            return Some(Cause::NotDirect);
        }
        let terms = self.hub.table.extra_terms(entry)?;
        if terms.source.is_some() && terms.source != self.progress.source {
            return Some(Cause::OtherSource);
        }
        let has_tag = |wanted: &dyn ErasedTag| {
            let mut found = self.progress.verdict.has_tag(wanted);
            event.erased_tags(&mut |tag| found = found || tag.same_tag(wanted));
            found
        };
        (terms.conditions_of(entry.plan.method).filter_map(|conditions| conditions.filter.as_ref()))
            .any(|filter| !filter.matches(self.progress.info, &has_tag))
            .then_some(Cause::Filter)
    }
}
