//! Rule 1: the route is fixed before any handler runs.

use alloc::format;
use alloc::vec::Vec;
use core::hash::Hash;
use core::mem;
use core::ops::Range;

use super::{Extras, Flight};
use crate::binding::HashSet;
use crate::event::ErasedEvent;
use crate::{Error, Result, World};

/// Up to this many targets, scanning for a repeat beats hashing.
const SHORT_ROUTE: usize = 16;

/// One event's part of the hub's route stack.
pub(super) struct Route {
    pub(super) stops: Range<usize>,
    /// Where the event's own targets end and the onlookers begin.
    pub(super) onlookers: usize,
}

impl<W: World> Flight<'_, W> {
    #[inline(always)]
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
        Ok(Route { stops: first..self.hub.scratch.route.len(), onlookers })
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
    #[inline(always)]
    fn spread(&mut self, event: &dyn ErasedEvent<W>, more_targets: &[W::Target]) -> Result<usize> {
        let scratch = &mut self.hub.scratch;
        let first = scratch.route.len();
        event.targets(&mut scratch.route);
        if !more_targets.is_empty() {
            scratch.route.extend_from_slice(more_targets);
        }
        let mut route = Distinct::new(&mut scratch.route, first, &mut scratch.seen);
        let onlookers = route.stack.len();

        let (mut next, mut ran_out) = (first, false);
        while !ran_out && let Some(&target) = route.stack.get(next) {
            for observer in self.world.observers(target) {
                if !scratch.budget.take() {
                    ran_out = true;
                    break;
                }
                route.push(observer);
            }
            next += 1;
        }
        drop(route);
        if ran_out {
            self.run_out()?;
        }
        Ok(onlookers)
    }

    /// Adds `source`, then each parent.
    #[inline(always)]
    fn climb(&mut self, source: W::Target) -> Result {
        let (world, scratch) = (&*self.world, &mut self.hub.scratch);
        scratch.route.push(source);
        // Brent's method: a cycle must lead back to a landmark moved at each power of two.
        let (mut target, mut landmark, mut steps) = (source, source, 0_usize);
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
            if steps.is_power_of_two() {
                landmark = parent;
            }
        }
        Ok(())
    }

    #[cold]
    fn parent_cycle(&self, target: W::Target) -> Result {
        Err(Error::ParentCycle { target: format!("{target:?}"), chain: self.chain() }.into())
    }
}

/// The top of the route stack, kept free of repeats.
struct Distinct<'a, T: Copy + Eq + Hash> {
    stack: &'a mut Vec<T>,
    first: usize,
    /// Empty while the route is short, and again once this is dropped.
    seen: &'a mut HashSet<T>,
}

impl<'a, T: Copy + Eq + Hash> Distinct<'a, T> {
    /// Removes the repeats from `stack[first..]`.
    #[inline(always)]
    fn new(stack: &'a mut Vec<T>, first: usize, seen: &'a mut HashSet<T>) -> Self {
        let mut route = Self { stack, first, seen };
        let mut kept = first + 1;
        for index in first + 1..route.stack.len() {
            let target = route.stack[index];
            if route.admits(target, kept) {
                route.stack[kept] = target;
                kept += 1;
            }
        }
        route.stack.truncate(kept);
        route
    }

    #[inline(always)]
    fn push(&mut self, target: T) {
        if self.admits(target, self.stack.len()) {
            self.stack.push(target);
        }
    }

    /// Whether `target` is new to the route that ends at `end`. If so, the caller must add it.
    #[inline(always)]
    fn admits(&mut self, target: T, end: usize) -> bool {
        let route = &self.stack[self.first..end];
        if route.len() < SHORT_ROUTE {
            route.iter().all(|&earlier| earlier != target)
        } else {
            admit_to_long_route(self.seen, route, target)
        }
    }
}

#[inline(never)]
fn admit_to_long_route<T: Copy + Eq + Hash>(seen: &mut HashSet<T>, route: &[T], target: T) -> bool {
    if seen.is_empty() {
        seen.extend(route);
    }
    seen.insert(target)
}

impl<T: Copy + Eq + Hash> Drop for Distinct<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if !self.seen.is_empty() {
            forget(self.seen, &self.stack[self.first..]);
        }
    }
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
