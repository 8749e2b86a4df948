//! Rules 2 and 5: each target on the route adds its part, until one stops the event.

use core::hint::cold_path;

use super::origin::{Origin, Running};
use super::route::Route;
use super::{Flight, Position, Task};
use crate::binding::{Entry, Flags, Form, Lane, Lanes, MIN_ROSTER, Place, Slot};
use crate::trace::Cause;
use crate::{AnyEvent, Binding, EventInfo, Result, World};

/// One target's visit.
#[derive(Clone, Copy)]
struct Visit {
    direct: bool,
    /// Whether a binding that is no fallback has been called or queued.
    answered: bool,
}

impl<W: World> Flight<'_, W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn collect(
        &mut self,
        event: &mut dyn AnyEvent,
        info: &EventInfo,
        route: Route,
    ) -> Result {
        let index = self.nest.index;
        let is_quiet = !self.progress.is_watched && !self.hub.table.entries.has_changed();
        let Some(hearers) = (if is_quiet { index.hearers(info) } else { None }) else {
            cold_path();
            return self.collect_from(event, route.first, route.first, route.onlookers);
        };
        for stop in route.first..route.end {
            let (target, direct) = (self.hub.scratch.route[stop], stop < route.onlookers);
            // Three ways to visit, quickest first. The last is always right.
            match hearers.on(target) {
                Lanes::None => continue,
                Lanes::One(lane @ &Lane { form: Form::Lone(ref closure), .. }, ancestor) => {
                    let event = match ancestor {
                        Some(ancestor) => {
                            event.erased_find_mut(ancestor.id).expect("it is an ancestor")
                        }
                        None => &mut *event,
                    };
                    self.call_plain(event, lane.first(), direct, |event, flight| {
                        closure.call(event, flight)
                    })?;
                }
                Lanes::One(lane @ &Lane { form: Form::Ring { is_sorted: true }, .. }, _) => {
                    self.walk(event, lane.first(), direct)?
                }
                _ => self.line_up(event, Some(target), direct)?,
            }
            if self.progress.verdict.is_stopped() || self.hub.table.entries.has_changed() {
                cold_path();
                return self.collect_from(event, stop + 1, route.first, route.onlookers);
            }
        }
        self.hub.scratch.route.truncate(route.first);
        if index.has_on_all() { self.line_up(event, None, false) } else { Ok(()) }
    }

    /// Visits the rest of the route, with no short cuts. It takes the route in pieces, so that they
    /// can stay in registers.
    #[inline(never)]
    fn collect_from(
        &mut self,
        event: &mut dyn AnyEvent,
        next: usize,
        first: usize,
        onlookers: usize,
    ) -> Result {
        for stop in next..self.hub.scratch.route.len() {
            if self.progress.verdict.is_stopped() {
                break;
            }
            self.line_up(event, Some(self.hub.scratch.route[stop]), stop < onlookers)?;
        }
        self.hub.scratch.route.truncate(first);
        if self.progress.verdict.is_stopped() { Ok(()) } else { self.line_up(event, None, false) }
    }

    /// Visits a target by following the links of its only lane.
    #[inline(never)]
    fn walk(&mut self, event: &mut dyn AnyEvent, first: Slot, direct: bool) -> Result {
        let index = self.nest.index;
        let (mut visit, mut next) = (Visit { direct, answered: false }, Some(first));
        if let Some(roster) = index.roster(first) {
            next = index.next(roster.call(event, self, direct)?, first);
            visit.answered = true;
        }
        let mut plain_turns = 0;
        while let Some(slot) = next
            && !self.progress.verdict.is_stopped()
        {
            if let Some(closure) = index.plain_closure(slot)
                && !self.hub.table.entries.has_changed()
            {
                self.call_plain(event, slot, direct, |event, flight| closure.call(event, flight))?;
                (visit.answered, plain_turns) = (true, plain_turns + 1);
            } else {
                let binding = index.entry(slot).binding;
                visit.answered |= self.take_turn(event, visit, Place::Lent(slot), binding)?;
            }
            next = index.next(slot, first);
        }
        if plain_turns >= MIN_ROSTER {
            self.hub.table.entries.want_roster(index, first);
        }
        Ok(())
    }

    /// Visits a target, or with `None` the `on_all` bindings, by listing its turns first.
    #[inline(never)]
    fn line_up(
        &mut self,
        event: &mut dyn AnyEvent,
        target: Option<W::Target>,
        direct: bool,
    ) -> Result {
        let mut visit = Visit { direct, answered: false };
        let (table, turns) = (&self.hub.table, &mut self.hub.scratch.turns);
        let first = turns.len();
        table.entries.line_up(self.nest.index, target, self.progress.info, turns);
        for nth in first..turns.len() {
            if self.progress.verdict.is_stopped() {
                break;
            }
            let (turn, place) = self.hub.scratch.turns[nth];
            visit.answered |= self.take_turn(event, visit, place, turn.binding)?;
        }
        self.hub.scratch.turns.truncate(first);
        Ok(())
    }

    /// Calls or queues an entry if it is live and its options allow. Returns whether that answers
    /// the visit.
    #[inline(never)]
    fn take_turn(
        &mut self,
        event: &mut dyn AnyEvent,
        visit: Visit,
        place: Place,
        binding: Binding,
    ) -> Result<bool> {
        let table = &self.hub.table;
        let Some((entry, code)) = table.entries.get(self.nest.index, place, binding) else {
            return Ok(false);
        };
        self.progress.running = match place {
            Place::Lent(slot) if entry.target.is_some() && !entry.has(Flags::TERMS) => {
                Running::lent(slot, visit.direct)
            }
            _ => {
                let owner = table.extra_terms(&entry).and_then(|terms| terms.owner);
                let holder = table.listeners.get(&entry.binding).map(|listener| listener.holder);
                Running::Described(Origin {
                    keepers: [owner, holder],
                    ..Origin::of(entry, &code, visit.direct)
                })
            }
        };

        let taken = if let Some(cause) = self.objection(event, &entry, visit) {
            self.note_not_run(Position::COLLECT, cause);
            false
        } else if let Some(step) = entry.plan.step() {
            let position = Position::of(step, entry.plan.kind, self.progress.info);
            self.hub.enqueue(&self.nest, &mut self.progress, position, Task::Entry(place, binding));
            true
        } else {
            self.call_entry(event, &entry, &code)?
        };
        Ok(taken && !entry.has(Flags::FALLBACK))
    }

    /// Why `entry` does not hear this event, if it does not.
    #[inline]
    fn objection(
        &self,
        event: &dyn AnyEvent,
        entry: &Entry<W::Target>,
        visit: Visit,
    ) -> Option<Cause> {
        if entry.has(Flags::FALLBACK) && visit.answered {
            return Some(Cause::Answered);
        }
        if entry.has(Flags::DIRECT) && !visit.direct {
            return Some(Cause::NotDirect);
        }
        let terms = self.hub.table.extra_terms(entry)?;
        if terms.source.is_some() && terms.source != self.progress.source {
            return Some(Cause::OtherSource);
        }
        (terms.conditions_of(entry.plan.method).filter_map(|conditions| conditions.filter.as_ref()))
            .any(|filter| !filter.matches_with(event, |tag| self.progress.verdict.has_tag(tag)))
            .then_some(Cause::Filter)
    }
}
