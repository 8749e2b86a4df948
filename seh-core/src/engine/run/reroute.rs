//! Rule 1 again: a handler has asked for a new route. All of rerouting's state is declared here.

use alloc::vec::Vec;
use core::hash::Hash;

use super::checks::Visit;
use super::route::Route;
use crate::World;
use crate::engine::ErasedEvent;
use crate::engine::state::budget::SORTED_PER_UNIT;
use crate::engine::state::frame::{Frame, Origin};
use crate::engine::state::timeline::Time;
use crate::engine::{Engine, Progress, Registry, Result, Stack, Tables};
use crate::hash::HashMap;
use crate::order::{Position, QueuedWhen, RouteKey};
use crate::registry::{Flags, HandlerRef};

/// The part that every event has.
#[derive(Clone, Copy, Default)]
pub(crate) struct RerouteStatus {
    pub(super) is_due: bool,
    pub(super) has_happened: bool,
    /// Whether the [`RouteHistory`] at this event's depth is its own, and not an earlier event's.
    has_history: bool,
}

/// The rest, which the engine keeps for each depth so that it is allocated once.
pub(crate) struct RouteHistory<T> {
    /// The observers whose visits were answered, since the route last changed.
    answered: Vec<T>,
    /// The calls that asked for a reroute, in order. Their callbacks run whatever the route.
    asked_by: Vec<Time>,
    /// Every target that has been on the route, once the route has changed.
    targets: HashMap<T, TargetState>,
}

#[derive(Clone, Copy, Default)]
struct TargetState {
    /// Its place on the present route.
    place: Option<usize>,
    is_direct: bool,
    was_visited: bool,
    was_visited_directly: bool,
    /// Whether its visit as an observer was answered.
    was_answered: bool,
}

impl<T: Eq + Hash> RouteHistory<T> {
    /// Whether the present route, which must come from a reroute, leaves `handler` out.
    pub(super) fn leaves_out<W: World<Target = T>>(
        &self,
        handler: &HandlerRef,
        registry: &Registry<W>,
    ) -> bool {
        registry.target(handler).and_then(|target| self.targets.get(&target)).is_some_and(|state| {
            state.place.is_none() || handler.flags.contains(Flags::DIRECT) && !state.is_direct
        })
    }
}

impl<W: World> Engine<W> {
    /// Has `event` rerouted once the running call returns, or when collecting ends.
    pub(crate) fn request_reroute(
        &mut self,
        event: &mut Progress<W::Target>,
        stack: &Stack<'_, W>,
    ) {
        // New targets could only run code that an abort has ruled out.
        if event.position == Position::ABORT {
            return;
        }
        event.reroute.is_due = true;
        let asked_by = &mut self.history_mut(event, stack).asked_by;
        if asked_by.last() != Some(&event.call) {
            asked_by.push(event.call);
        }
    }

    /// Whether the running handler's target is one of the event's own, on the present route.
    pub(crate) fn is_direct(&self, event: &Progress<W::Target>, stack: &Stack<'_, W>) -> bool {
        let origin = &event.caller.origin;
        let state = origin.handler().and_then(|handler| self.target_state(event, stack, handler));
        state.map_or(matches!(origin, Origin::Direct(_)), |state| state.is_direct)
    }

    /// Where `handler`'s target stands, if it has a target and the event has been rerouted.
    fn target_state(
        &self,
        event: &Progress<W::Target>,
        stack: &Stack<'_, W>,
        handler: &HandlerRef,
    ) -> Option<TargetState> {
        if !event.reroute.has_happened {
            return None;
        }
        self.history(stack).targets.get(&self.registry.target(handler)?).copied()
    }

    fn history(&self, stack: &Stack<'_, W>) -> &RouteHistory<W::Target> {
        &self.scratch.histories[stack.depth as usize - 1]
    }

    /// Begins the event's history, if it has none yet.
    fn history_mut(
        &mut self,
        event: &mut Progress<W::Target>,
        stack: &Stack<'_, W>,
    ) -> &mut RouteHistory<W::Target> {
        let (all, depth) = (&mut self.scratch.histories, stack.depth as usize);
        while all.len() < depth {
            let (answered, asked_by) = (Vec::new(), Vec::new());
            all.push(RouteHistory { answered, asked_by, targets: HashMap::default() });
        }
        let history = &mut all[depth - 1];
        if !event.reroute.has_history {
            event.reroute.has_history = true;
            history.answered.clear();
            history.asked_by.clear();
        }
        history
    }
}

impl<W: World> Frame<'_, W> {
    /// If a reroute makes this observer a direct target, its fallbacks must know of this visit.
    #[inline]
    pub(super) fn remember_visit(&mut self, target: W::Target, visit: &Visit) {
        if !visit.is_direct && visit.is_answered {
            self.engine.history_mut(&mut self.progress, self.stack).answered.push(target);
        }
    }

    /// Whether a reroute has left `handler` out.
    pub(super) fn is_off_route(&self, handler: &HandlerRef) -> bool {
        self.progress.reroute.has_happened
            && self.engine.history(self.stack).leaves_out(handler, &self.engine.registry)
    }

    /// Whether `call` asked for a reroute. The event must have been rerouted.
    pub(super) fn asked_to_reroute(&self, call: Time) -> bool {
        self.engine.history(self.stack).asked_by.binary_search(&call).is_ok()
    }

    #[inline]
    pub(super) fn reroute_if_requested(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        if self.progress.reroute.is_due { self.reroute(event) } else { Ok(()) }
    }

    #[cold]
    pub(super) fn reroute(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        while self.progress.reroute.is_due {
            self.progress.reroute.is_due = false;
            self.change_route(event)?;
            let waiting = self.engine.scratch.queue.gather(&mut self.progress, self.stack.depth);
            self.spend((waiting + self.progress.route.range().len()) / SORTED_PER_UNIT)?;
            self.progress.is_collecting = true;
            self.visit_newcomers(event)?;
            self.progress.is_collecting = false;
            self.sort_by_route();
        }
        if self.progress.is_constrained {
            self.engine.constrain(&self.progress, self.stack)
        } else {
            Ok(())
        }
    }

    /// Puts the new route in the old one's place, and notes where each target stands.
    fn change_route(&mut self, event: &dyn ErasedEvent<W>) -> Result {
        let (old, new) = (self.progress.route, self.find_route(event)?);
        let Engine { scratch, tracer, .. } = &mut *self.engine;
        let RouteHistory { answered, targets: states, .. } =
            &mut scratch.histories[self.stack.depth as usize - 1];
        if !self.progress.reroute.has_happened {
            // The map is an earlier event's. One long route must not slow every later reroute.
            let len = states.len();
            states.clear();
            states.shrink_to(len.max(256) * 4);
        }
        let (old_targets, new_targets) =
            (&scratch.routes[old.range()], &scratch.routes[new.range()]);
        for target in answered.drain(..) {
            states.entry(target).or_default().was_answered = true;
        }
        for (place, &target) in old.range().zip(old_targets) {
            let state = states.entry(target).or_default();
            (state.place, state.is_direct, state.was_visited) = (None, false, true);
            state.was_visited_directly |= place < old.observers;
        }
        for (place, &target) in new.range().zip(new_targets) {
            let state = states.entry(target).or_default();
            (state.place, state.is_direct) = (Some(place), place < new.observers);
        }
        let left_out = old_targets.iter().filter(|target| states[*target].place.is_none());
        tracer.record(|recorder| recorder.rerouted(new_targets, left_out));

        let bytes = states.len() * size_of::<(W::Target, TargetState)>();
        scratch.routes.drain(old.start..new.start);
        let shift = new.start - old.start;
        self.progress.route =
            Route { observers: new.observers - shift, end: new.end - shift, ..old };
        self.progress.reroute.has_happened = true;
        self.engine.check_backlog(bytes, &self.stack.sent_by(&self.progress.caller));
        Ok(())
    }

    /// Visits the targets that were never on the route, and the observers that are now direct.
    fn visit_newcomers(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        let mut tables = Tables::<W>::new();
        tables.find(self.stack.index, self.progress.caller.event);
        for place in self.progress.route.range() {
            if self.progress.status.is_cut_short() {
                break;
            }
            let target = self.engine.scratch.routes[place];
            let TargetState { is_direct, was_visited, was_visited_directly, was_answered, .. } =
                self.engine.history(self.stack).targets[&target];
            if !was_visited || is_direct && !was_visited_directly {
                let mut visit =
                    Visit { is_direct, is_answered: was_answered, is_repeat: was_visited };
                self.visit(event, &tables, Some(target), &mut visit)?;
                self.remember_visit(target, &visit);
            }
        }
        Ok(())
    }

    /// Makes a redirected event run as a direct one would have, unless `order_by` has sorted it.
    fn sort_by_route(&mut self) {
        let Engine { registry, scratch, .. } = &mut *self.engine;
        if self.progress.is_ordered {
            return scratch.queue.sort_by(&self.progress, |task, _| (task.own_key(), ()));
        }
        let history = &scratch.histories[self.stack.depth as usize - 1];
        scratch.queue.sort_by(&self.progress, |task, callback| {
            let was_collected = callback.is_none_or(|it| it.was_collected);
            (task.own_key(), route_key(registry, history, &task.origin, was_collected))
        });
    }
}

fn route_key<W: World>(
    registry: &Registry<W>,
    history: &RouteHistory<W::Target>,
    origin: &Origin,
    was_collected: bool,
) -> RouteKey {
    let Some(handler) = origin.handler() else {
        return if was_collected { RouteKey::Prepared } else { RouteKey::Unbound };
    };
    let queued = if was_collected {
        QueuedWhen::InTurn(registry.turn_key(handler))
    } else {
        QueuedWhen::WhileExecuting
    };
    match registry.target(handler).map(|target| history.targets[&target].place) {
        None => RouteKey::OnAll(queued),
        Some(None) => RouteKey::OffRoute,
        Some(Some(place)) => RouteKey::Target(place, queued),
    }
}
