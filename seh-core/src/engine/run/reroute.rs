//! Rule 1, again: a handler has asked for the route to be worked out anew.

use crate::World;
use crate::engine::run::route::Route;
use crate::engine::state::frame::{Origin, Role};
use crate::engine::state::queue::Task;
use crate::engine::{Access, Engine, Frame, FrameFlags, Progress, Registry, Result, Stack};
use crate::event::ErasedEvent;
use crate::hash::HashMap;
use crate::order::{QueuedWhen, RouteKey};
use crate::registry::{Flags, HandlerRef};

/// Every target that a rerouted event has had on its route.
pub(crate) type RouteHistory<T> = HashMap<T, TargetState>;

#[derive(Clone, Copy, Default)]
pub(crate) struct TargetState {
    /// Its place on the present route.
    place: Option<usize>,
    is_direct: bool,
    was_visited: bool,
    was_visited_directly: bool,
    /// Whether its visit as an observer was answered.
    was_answered: bool,
}

impl<W: World> Access<'_, W> {
    /// Has the event rerouted once the running call returns, or when collecting ends.
    pub(crate) fn request_reroute(&mut self) {
        if self.progress.flags.contains(FrameFlags::THIS_CALL_REROUTED) {
            return;
        }
        self.progress.flags |= FrameFlags::REROUTE_DUE | FrameFlags::THIS_CALL_REROUTED;
        let Some(&running) = self.progress.caller.origin.turn() else { return };
        let is_running = |task: &&Task| {
            task.origin
                .turn()
                .is_some_and(|it| (it.slot, it.method) == (running.slot, running.method))
        };
        // What this call has queued so far must run whatever the route. While collecting, that is
        // at the end of the queue.
        let (queue, is_collecting) = (&mut self.engine.scratch.queue, self.progress.is_collecting);
        if !is_collecting {
            queue.gather(self.progress, self.stack.depth);
        }
        let (waiting, callbacks) = queue.waiting_with_callbacks(self.progress);
        let may_be_own =
            |task: &&Task| !is_collecting || is_running(task) || self.progress.is_ordered;
        for task in waiting.iter().rev().take_while(may_be_own).filter(is_running) {
            if let Some(queued) = task.callback().map(|number| &mut callbacks[number]) {
                queued.ignores_route |= queued.time >= self.progress.callback_began;
            }
        }
    }
}

impl<W: World> Frame<'_, W> {
    #[inline(always)]
    pub(crate) fn reroute_if_requested(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        if self.progress.flags.contains(FrameFlags::REROUTE_DUE) {
            self.reroute(event)?;
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn reroute(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        while self.progress.flags.contains(FrameFlags::REROUTE_DUE) {
            self.progress.flags.remove(FrameFlags::REROUTE_DUE);
            self.change_route(event)?;
            let waiting = self.engine.scratch.queue.gather(&mut self.progress, self.stack.depth);
            let count = waiting + self.progress.route.range().len();
            self.engine.spend_on_sorting(&self.progress.caller, self.stack, count)?;
            self.progress.is_collecting = true;
            self.visit_newcomers(event)?;
            self.progress.is_collecting = false;
            self.progress.flags.remove(FrameFlags::REVISITING);
            self.sort_by_route();
        }
        Ok(())
    }

    /// Puts the new route in the old one's place, and notes where each target stands.
    fn change_route(&mut self, event: &dyn ErasedEvent<W>) -> Result {
        let old = self.progress.route;
        let new = self.find_route(event)?;
        if !self.progress.flags.contains(FrameFlags::REROUTED) {
            self.begin_history();
        }
        let scratch = &mut self.engine.scratch;
        let (history, targets) =
            (&mut scratch.histories[self.stack.depth as usize - 1], &scratch.routes.targets);
        for &target in &targets[old.end..new.start] {
            history.entry(target).or_default().was_answered = true;
        }
        for (place, &target) in (old.start..).zip(&targets[old.range()]) {
            let state = history.entry(target).or_default();
            (state.place, state.is_direct, state.was_visited) = (None, false, true);
            state.was_visited_directly |= place < old.observers;
        }
        for (place, &target) in (new.start..).zip(&targets[new.range()]) {
            let state = history.entry(target).or_default();
            (state.place, state.is_direct) = (Some(place), place < new.observers);
        }
        if let Some(recorder) = &mut self.engine.recorder {
            let left_out = targets[old.range()].iter().filter(|it| history[*it].place.is_none());
            recorder.rerouted(&targets[new.range()], left_out);
        }
        scratch.routes.targets.drain(old.start..new.start);
        let shift = new.start - old.start;
        self.progress.route =
            Route { observers: new.observers - shift, end: new.end - shift, ..old };
        self.progress.flags |= FrameFlags::REROUTED;
        Ok(())
    }

    /// Visits the targets that were never on the route, and those that were only observers.
    fn visit_newcomers(&mut self, event: &mut dyn ErasedEvent<W>) -> Result {
        let tables = self.stack.index.tables(self.progress.caller.event);
        for place in self.progress.route.range() {
            let target = self.engine.scratch.routes.targets[place];
            let TargetState { is_direct, was_visited, was_visited_directly, was_answered, .. } =
                self.engine.scratch.histories[self.stack.depth as usize - 1][&target];
            if self.progress.status.is_cut_short() {
                break;
            }
            if !was_visited || is_direct && !was_visited_directly {
                self.progress.flags.set(FrameFlags::REVISITING, was_visited);
                self.visit(event, tables, target, is_direct, was_answered)?;
            }
        }
        Ok(())
    }

    /// Makes a redirected event run as a direct one would have, unless `order_by` has sorted it.
    fn sort_by_route(&mut self) {
        let Engine { registry, scratch, .. } = &mut *self.engine;
        if self.progress.is_ordered {
            return scratch.queue.sort(&self.progress);
        }
        let history = &scratch.histories[self.stack.depth as usize - 1];
        scratch.queue.sort_by(&self.progress, |task, callback| {
            route_key(registry, history, &task.origin, callback.is_none_or(|it| it.was_collected))
        });
    }

    /// Empties the history at this depth, which is an earlier event's.
    fn begin_history(&mut self) {
        let (all, depth) = (&mut self.engine.scratch.histories, self.stack.depth as usize);
        all.resize_with(all.len().max(depth), RouteHistory::default);
        let history = &mut all[depth - 1];
        let len = history.len();
        history.clear();
        // One long route must not slow every later reroute.
        history.shrink_to(len.max(1024) * 4);
    }

    /// Whether a reroute has left `turn`'s handler out.
    #[inline]
    pub(crate) fn is_off_route(&self, turn: &HandlerRef) -> bool {
        self.engine.target_state(&self.progress, self.stack, turn).is_some_and(|state| {
            state.place.is_none() || turn.flags.contains(Flags::DIRECT) && !state.is_direct
        })
    }
}

impl<W: World> Engine<W> {
    /// Where `turn`'s target stands, if it has one and the event has been rerouted.
    #[inline]
    fn target_state(
        &self,
        event: &Progress<W::Target>,
        stack: &Stack<'_, W>,
        turn: &HandlerRef,
    ) -> Option<TargetState> {
        if !event.flags.contains(FrameFlags::REROUTED) {
            return None;
        }
        self.scratch.histories[stack.depth as usize - 1].get(&self.registry.target(turn)?).copied()
    }

    /// Whether the running handler's target is one of the event's own, on the present route.
    pub(crate) fn is_direct(&self, event: &Progress<W::Target>, stack: &Stack<'_, W>) -> bool {
        event.caller.origin.turn().is_some_and(|turn| {
            self.target_state(event, stack, turn)
                .map_or(event.caller.origin.role == Role::Direct, |state| state.is_direct)
        })
    }
}

fn route_key<W: World>(
    registry: &Registry<W>,
    history: &RouteHistory<W::Target>,
    origin: &Origin,
    was_collected: bool,
) -> RouteKey {
    let Some(turn) = origin.turn() else {
        return if was_collected { RouteKey::Prepared } else { RouteKey::Unbound };
    };
    let queued = if was_collected {
        QueuedWhen::InTurn(registry.turn_key(turn))
    } else {
        QueuedWhen::WhileExecuting
    };
    match registry.target(turn).map(|target| history[&target].place) {
        None => RouteKey::OnAll(queued),
        Some(None) => RouteKey::OffRoute,
        Some(Some(place)) => RouteKey::Target(place, queued),
    }
}
