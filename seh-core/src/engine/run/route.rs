//! Rule 1: which targets an event visits, and in what order.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::hash::Hash;
use core::hint::cold_path;
use core::ops::Range;

use crate::engine::state::budget::Budget;
use crate::engine::{Engine, Frame, Result, Scratch};
use crate::event::ErasedEvent;
use crate::hash::HashSet;
use crate::{Error, World};

/// Up to this many targets, scanning for a repeat beats hashing.
const SHORT_ROUTE: usize = 16;

/// An event's part of [`Routes`]. Any targets from `.to` lie just below it, and just above it, the
/// observers whose visits were answered, which a reroute needs to know.
#[derive(Clone, Copy, Default)]
pub(crate) struct Route {
    pub(crate) start: usize,
    /// Where the event's own targets end, and those that only observe it begin.
    pub(crate) observers: usize,
    pub(crate) end: usize,
}

impl Route {
    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// The routes of the events in flight, innermost on top.
pub(crate) struct Routes<T> {
    pub(crate) targets: Vec<T>,
    /// The targets of a long route, only while it is worked out.
    seen: HashSet<T>,
}

impl<T: Copy + Eq + Hash> Routes<T> {
    pub(crate) fn new() -> Self {
        Self { targets: Vec::new(), seen: HashSet::default() }
    }

    pub(crate) fn height(&self) -> usize {
        self.targets.len()
    }

    pub(crate) fn truncate(&mut self, height: usize) {
        self.targets.truncate(height);
    }

    pub(crate) fn forget_seen(&mut self) {
        self.seen.clear();
    }

    /// Adds the `len` targets at `first` again.
    fn repeat(&mut self, first: usize, len: usize) {
        self.targets.extend_from_within(first..first + len);
    }

    /// Rids the targets from `start` on of repeats.
    #[inline(never)]
    fn dedup(&mut self, start: usize) {
        let (own, mut kept) = (&mut self.targets[start..], 1);
        for place in 1..own.len() {
            own[kept] = own[place];
            kept += usize::from(is_new(own[place], &own[..kept], &mut self.seen));
        }
        self.targets.truncate(start + kept);
    }

    /// Adds the observers of the targets from `start` on, breadth first, unless the work runs out.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_observers<W: World<Target = T>>(
        &mut self,
        start: usize,
        world: &W,
        budget: &mut Budget,
    ) -> Option<()> {
        let mut next = start;
        while let Some(&target) = self.targets.get(next) {
            for observer in world.observers(target) {
                budget.take().then_some(())?;
                if is_new(observer, &self.targets[start..], &mut self.seen) {
                    self.targets.push(observer);
                }
            }
            next += 1;
        }
        if !self.seen.is_empty() {
            self.forget_long_route(start);
        }
        Some(())
    }

    /// Takes time in proportion to the route, even if a far longer one once grew `seen`.
    #[cold]
    fn forget_long_route(&mut self, start: usize) {
        let route = &self.targets[start..];
        if route.len() < self.seen.capacity() / 64 {
            route.iter().for_each(|target| _ = self.seen.remove(target));
        }
        self.seen.clear();
    }
}

/// Whether an event's own `targets` need a closer look. Most events have one or two.
#[inline(always)]
fn may_repeat<T: Eq>(targets: &[T]) -> bool {
    match targets {
        [] | [_] => false,
        [first, second] => first == second,
        _ => true,
    }
}

/// Whether `target` is new to `route`. If so, the caller must add it.
#[inline(always)]
fn is_new<T: Copy + Eq + Hash>(target: T, route: &[T], seen: &mut HashSet<T>) -> bool {
    if route.len() < SHORT_ROUTE {
        route.iter().all(|&earlier| earlier != target)
    } else {
        is_new_to_long_route(target, route, seen)
    }
}

#[cold]
fn is_new_to_long_route<T: Copy + Eq + Hash>(
    target: T,
    route: &[T],
    seen: &mut HashSet<T>,
) -> bool {
    if seen.is_empty() {
        seen.extend(route);
    }
    seen.insert(target)
}

impl<W: World> Frame<'_, W> {
    /// Keeps the targets from `.to`, for this route and for any later one.
    pub(crate) fn add_targets(&mut self, targets: &[W::Target]) {
        self.engine.scratch.routes.targets.extend_from_slice(targets);
        self.progress.added_targets = targets.len();
    }

    /// Works the route out from the event and the world as they are now, on top of any earlier one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn find_route<E: ErasedEvent<W> + ?Sized>(&mut self, event: &E) -> Result<Route> {
        let Engine { scratch: Scratch { routes, .. }, budget, .. } = &mut *self.engine;
        let start = routes.targets.len();
        if let Some(source) = self.progress.source {
            self.climb(source)?;
            let end = self.engine.scratch.routes.height();
            return Ok(Route { start, observers: start + 1, end });
        }
        event.targets(&mut routes.targets);
        if self.progress.added_targets > 0 || may_repeat(&routes.targets[start..]) {
            cold_path();
            routes.repeat(self.progress.base.routes, self.progress.added_targets);
            routes.dedup(start);
        }
        let observers = routes.height();
        match routes.add_observers(start, self.world, budget) {
            Some(()) => Ok(Route { start, observers, end: routes.height() }),
            None => Err(self.out_of_work()),
        }
    }

    /// Adds `source`, then each parent.
    fn climb(&mut self, source: W::Target) -> Result {
        self.engine.scratch.routes.targets.push(source);
        // Brent's method: a cycle must lead back to a landmark moved at each power of two.
        let (mut target, mut landmark, mut steps, mut lap) = (source, source, 0_u64, 1);
        while let Some(parent) = self.world.parent(target) {
            if parent == landmark {
                return Err(self.parent_cycle(parent));
            }
            self.spend()?;
            self.engine.scratch.routes.targets.push(parent);
            target = parent;
            steps += 1;
            if steps == lap {
                (landmark, lap) = (parent, lap * 2);
            }
        }
        Ok(())
    }

    #[cold]
    fn parent_cycle(&self, target: W::Target) -> Box<Error> {
        Error::ParentCycle { target: format!("{target:?}"), chain: self.chain() }.into()
    }
}
