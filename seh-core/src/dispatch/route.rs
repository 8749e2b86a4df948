//! Rule 1: the route is fixed before any handler runs.

use alloc::format;
use alloc::vec::Vec;
use core::hash::Hash;
use core::mem;

use super::budget::Budget;
use super::{Extras, Flight, Scratch};
use crate::binding::HashSet;
use crate::event::ErasedEvent;
use crate::{Error, Result, World};

/// Up to this many targets, scanning for a repeat beats hashing.
const SHORT_ROUTE: usize = 16;

/// The top of the hub's route stack. A nested event leaves it as it found it.
pub(super) struct Route {
    pub(super) first: usize,
    /// Where the event's own targets end and the onlookers begin.
    pub(super) onlookers: usize,
}

impl<W: World> Flight<'_, W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn fix_route(
        &mut self,
        event: &dyn ErasedEvent<W>,
        extras: Option<&mut Extras<W>>,
    ) -> Result<Route> {
        let first = self.hub.scratch.route.len();
        let mut more_targets: &[W::Target] = &[];
        if let Some(extras) = extras {
            self.adopt(extras);
            more_targets = &extras.targets;
        }
        let onlookers = match self.progress.source {
            Some(source) => self.climb(source).map(|()| first + 1)?,
            None => self.spread(event, more_targets)?,
        };
        Ok(Route { first, onlookers })
    }

    /// Takes over the tags, attributes and callbacks of a prepared event.
    #[inline(never)]
    fn adopt(&mut self, extras: &mut Extras<W>) {
        self.progress.verdict = mem::take(&mut extras.verdict);
        for (position, task) in extras.callbacks.drain(..) {
            self.hub.enqueue(self.nest, &mut self.progress, position, || task);
        }
    }

    /// Adds the event's targets, then their observers breadth first. Returns where those begin.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn spread(&mut self, event: &dyn ErasedEvent<W>, more_targets: &[W::Target]) -> Result<usize> {
        let scratch = &mut self.hub.scratch;
        let first = scratch.route.len();
        event.targets(&mut scratch.route);
        if !more_targets.is_empty() {
            scratch.route.extend_from_slice(more_targets);
        }
        let Scratch { route, seen, budget, .. } = scratch;
        match add_observers(self.world, route, first, seen, budget) {
            Some(onlookers) => Ok(onlookers),
            None => self.run_out().map(|()| first),
        }
    }

    /// Adds `source`, then each parent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn climb(&mut self, source: W::Target) -> Result {
        let (world, scratch) = (&*self.world, &mut self.hub.scratch);
        scratch.route.push(source);
        // Brent's method: a cycle must lead back to a landmark moved at each power of two.
        let (mut target, mut landmark, mut steps, mut lap) = (source, source, 0_u64, 1);
        while let Some(parent) = world.parent(target) {
            if parent == landmark {
                return self.parent_cycle(parent);
            }
            if !scratch.budget.take() {
                return self.run_out();
            }
            scratch.route.push(parent);
            target = parent;
            steps += 1;
            if steps == lap {
                (landmark, lap) = (parent, lap * 2);
            }
        }
        Ok(())
    }

    #[cold]
    fn parent_cycle(&self, target: W::Target) -> Result {
        Err(Error::ParentCycle { target: format!("{target:?}"), chain: self.chain() }.into())
    }
}

/// Rids `route[first..]` of repeats and adds its observers. Returns where those begin, unless the
/// work runs out. `seen` is empty before and after.
#[cfg_attr(not(debug_assertions), inline(always))]
fn add_observers<W: World>(
    world: &W,
    route: &mut Vec<W::Target>,
    first: usize,
    seen: &mut HashSet<W::Target>,
    budget: &mut Budget,
) -> Option<usize> {
    if let own @ [_, _, ..] = &mut route[first..] {
        let mut kept = 1;
        for index in 1..own.len() {
            own[kept] = own[index];
            kept += usize::from(is_new(own[index], &own[..kept], seen));
        }
        route.truncate(first + kept);
    }
    let (onlookers, mut next) = (route.len(), first);
    while let Some(&target) = route.get(next) {
        for observer in world.observers(target) {
            budget.take().then_some(())?;
            if is_new(observer, &route[first..], seen) {
                route.push(observer);
            }
        }
        next += 1;
    }
    if route.len() - first >= SHORT_ROUTE {
        forget(seen, &route[first..]);
    }
    Some(onlookers)
}

/// Whether `target` is new to `route`. If so, the caller must add it.
#[cfg_attr(not(debug_assertions), inline(always))]
fn is_new<T: Copy + Eq + Hash>(target: T, route: &[T], seen: &mut HashSet<T>) -> bool {
    if route.len() < SHORT_ROUTE {
        route.iter().all(|&earlier| earlier != target)
    } else {
        is_new_to_long_route(target, route, seen)
    }
}

#[inline(never)]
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

/// Empties `seen` in time proportional to `route`, even if a far longer route once grew it.
#[inline(never)]
fn forget<T: Eq + Hash>(seen: &mut HashSet<T>, route: &[T]) {
    if route.len() < seen.capacity() / 64 {
        for target in route {
            seen.remove(target);
        }
    }
    seen.clear();
}
