//! The route, and the turns along it.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::mem;

use super::flight::{Caller, Task, Visit};
use super::{Model, Result};
use crate::program::Id;
use crate::state::Failure;

impl Model {
    pub(super) fn collect(&mut self) -> Result {
        self.follow_route()?;
        self.visit(None, false)?;
        self.event().is_collecting = false;
        self.reroute_if_wanted()
    }

    pub(super) fn reroute_if_wanted(&mut self) -> Result {
        while mem::take(&mut self.event().wants_reroute) {
            self.work.may_cost_more = true;
            self.event().is_collecting = true;
            self.follow_route()?;
            self.event().is_collecting = false;
            if !self.event().is_ordered {
                let mut queue = mem::take(&mut self.event().queue);
                queue.sort_by_key(|task| self.place_in_direct_blow(task));
                self.event().queue = queue;
            }
        }
        Ok(())
    }

    /// Where `task` would stand, had the event taken its present route from the first.
    fn place_in_direct_blow(&self, task: &Task) -> impl Ord + use<> {
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        enum Group {
            Event,
            OffRoute,
            Stop(usize),
            OnAll,
            QueuedByEvent,
        }

        let event = self.in_flight.last().expect("an event is in flight");
        let group = match (task.caller.handler, task.caller.target) {
            (None, _) if task.is_late => Group::QueuedByEvent,
            (None, _) => Group::Event,
            (_, None) => Group::OnAll,
            (_, Some(target)) => event.place_on_route(target).map_or(Group::OffRoute, Group::Stop),
        };
        let is_in_turn = !task.is_late && group != Group::OffRoute;
        let turn = task.caller.handler.filter(|_| is_in_turn).map(|it| self.turn_order(it));
        (group, turn.is_none(), turn)
    }

    /// Rule 1.
    fn find_route(&mut self) -> Result<Vec<(Id, bool)>> {
        let source = self.event().source;
        let own = source.map_or(self.event().own_targets(), |source| vec![source]);
        let (mut route, mut waiting) = (Vec::new(), VecDeque::from(own.clone()));
        while let Some(target) = waiting.pop_front() {
            if !route.contains(&target) {
                route.push(target);
                let next = match source {
                    Some(_) => self.state.parents[target].into_iter().collect(),
                    None => self.state.observers[target].clone(),
                };
                self.work.units += next.len();
                waiting.extend(next);
            } else if source.is_some() {
                self.work.is_unspecified = true;
                return Err(Failure::ParentCycle);
            }
        }
        Ok(route.into_iter().map(|target| (target, own.contains(&target))).collect())
    }

    fn follow_route(&mut self) -> Result {
        let route = self.find_route()?;
        self.event().route.clone_from(&route);
        route.into_iter().try_for_each(|(target, direct)| self.visit(Some(target), direct))
    }

    /// Rules 2 and 5. A second visit is only for the bindings that the first could not admit.
    fn visit(&mut self, target: Option<Id>, direct: bool) -> Result {
        let earlier = self.event().visits.iter().rfind(|visit| visit.target == target).copied();
        if earlier.is_some_and(|earlier| earlier.direct || !direct) {
            return Ok(());
        }
        let mut visit = Visit { target, direct, answered: earlier.is_some_and(|it| it.answered) };
        for (index, nth) in self.turns(target) {
            let verdict = self.event().verdict;
            if verdict.stopped || verdict.replaced {
                break;
            }
            if earlier.is_none() || self.bindings[index].has(nth, |it| it.direct) {
                visit.answered |= self.take_turn(index, nth, visit)?;
            }
        }
        self.event().visits.push(visit);
        Ok(())
    }

    /// Returns whether the turn answers the visit.
    fn take_turn(&mut self, index: usize, nth: usize, visit: Visit) -> Result<bool> {
        let bound = self.bindings[index].clone();
        let (spec, handler) = (&bound.spec, &bound.handlers[nth]);
        let event = self.event();
        if !bound.is_connected || event.moved.contains(&index) {
            self.work.possible_refusals += 1;
            return Ok(false);
        }
        let is_fallback = bound.has(nth, |it| it.fallback);
        let mut filters = spec.options.filters.iter().chain(&handler.options.filters);
        let hears = bound.suspensions == 0
            && !event.replacers.contains(&(index, handler.method))
            && filters.all(|test| event.matches(test))
            && (spec.from.is_none() || spec.from == event.source)
            && (visit.direct || !bound.has(nth, |it| it.direct))
            && !(is_fallback && visit.answered);
        if !hears {
            self.work.refusals += 1;
            return Ok(false);
        }

        let caller = Caller {
            view: handler.kind,
            handler: Some((index, nth)),
            target: visit.target,
            priority: bound.priority(nth),
        };
        match handler.step {
            Some(step) => self.queue(step, caller, None),
            None if self.call_handler(caller)? => {}
            None => return Ok(false),
        }
        Ok(!is_fallback)
    }

    /// The handlers on `target` for the event's type, in turn: each a binding and a place in it.
    fn turns(&self, target: Option<Id>) -> Vec<(usize, usize)> {
        let event = self.in_flight.last().expect("an event is in flight");
        let mut turns = Vec::new();
        for (index, bound) in self.bindings.iter().enumerate() {
            if !bound.is_connected && !self.work.ended.contains(&index) {
                continue;
            }
            for (nth, handler) in bound.handlers.iter().enumerate() {
                if bound.on.filter(|_| !handler.all) == target
                    && handler.kind.is_none_or(|kind| event.is(kind))
                {
                    turns.push((index, nth));
                }
            }
        }
        turns.sort_by_key(|&turn| self.turn_order(turn));
        turns
    }

    fn turn_order(&self, (index, nth): (usize, usize)) -> impl Ord + use<> {
        let bound = &self.bindings[index];
        let is_fallback = bound.has(nth, |it| it.fallback);
        (is_fallback, Reverse(bound.priority(nth)), bound.spec.from.is_none(), index, nth)
    }
}
