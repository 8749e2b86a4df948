//! Rule 1: which targets an event visits, and in what order.

use alloc::format;
use alloc::vec::Vec;
use core::hash::Hash;
use core::hint::cold_path;
use core::ops::{DerefMut, Range};

use crate::engine::ErasedEvent;
use smallvec::SmallVec;

use crate::engine::state::budget::CHEAP_STEPS_PER_UNIT;
use crate::engine::state::{Scratch, frame::Frame};
use crate::engine::{Engine, Result};
use crate::hash::HashSet;
use crate::{Error, World};

/// Up to this many targets, scanning for a repeat is faster than hashing.
pub(crate) const SHORT_ROUTE: usize = 16;

/// An event pays for its own targets only if it has more than this many.
const FREE_TARGETS: usize = 64;

/// An event's part of the engine's stack of routes.
#[derive(Clone, Copy)]
pub(crate) struct Route {
    pub(crate) start: usize,
    /// Where the event's own targets end, and the targets that only observe it begin.
    pub(crate) observers: usize,
    pub(crate) end: usize,
}

impl Route {
    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Where a route is built: in the engine's stack for an event, or in place for a query.
pub trait Targets<T>: DerefMut<Target = [T]> {
    /// Appends a target.
    fn push(&mut self, target: T);
    /// Keeps the first `len` targets.
    fn truncate(&mut self, len: usize);
}

impl<T> Targets<T> for Vec<T> {
    #[inline]
    fn push(&mut self, target: T) {
        self.push(target);
    }

    #[inline]
    fn truncate(&mut self, len: usize) {
        self.truncate(len);
    }
}

impl<T> Targets<T> for SmallVec<[T; SHORT_ROUTE]> {
    #[inline]
    fn push(&mut self, target: T) {
        self.push(target);
    }

    fn truncate(&mut self, len: usize) {
        self.truncate(len);
    }
}

impl<W: World> Frame<'_, W> {
    /// Works the route out from the event and the world as they are now, on top of any earlier one.
    #[inline]
    pub(super) fn find_route(&mut self, event: &dyn ErasedEvent<W>) -> Result<Route> {
        if let Some(source) = self.progress.source {
            return self.climb(source);
        }
        let Engine { scratch: Scratch { routes, seen, .. }, budget, .. } = &mut *self.engine;
        let (start, added) = (routes.len(), self.progress.base.routes..self.progress.route.start);
        event.targets(routes);
        if !added.is_empty() {
            cold_path();
            routes.extend_from_within(added);
        }
        complete_route(routes, start, seen, self.world, |units| budget.take(units))
            .ok_or_else(|| self.out_of_work())
    }

    /// The route of a fired event: `source`, then each parent.
    fn climb(&mut self, source: W::Target) -> Result<Route> {
        let start = self.engine.scratch.routes.len();
        self.engine.scratch.routes.push(source);
        // Brent's method: a cycle must lead back to a landmark moved at each power of two.
        let (mut target, mut landmark, mut steps, mut lap) = (source, source, 0_u64, 1);
        while let Some(parent) = self.world.parent(target) {
            if parent == landmark {
                let (target, chain) = (format!("{parent:?}"), self.chain());
                return Err(Error::ParentCycle { target, chain }.into());
            }
            self.spend(1)?;
            self.engine.scratch.routes.push(parent);
            target = parent;
            steps += 1;
            if steps == lap {
                (landmark, lap) = (parent, lap * 2);
            }
        }
        Ok(Route { start, observers: start + 1, end: self.engine.scratch.routes.len() })
    }
}

/// Makes a route of an event's own targets, which lie in `targets` from `start` on. It drops their
/// repeats, and adds their observers breadth first. `None` if `spend` refuses the work.
#[inline]
pub(crate) fn complete_route<W: World>(
    targets: &mut impl Targets<W::Target>,
    start: usize,
    seen: &mut HashSet<W::Target>,
    world: &W,
    mut spend: impl FnMut(usize) -> bool,
) -> Option<Route> {
    let mut observers = targets.len();
    if may_repeat(&targets[start..]) {
        cold_path();
        let count = observers - start;
        (count <= FREE_TARGETS || spend(count / CHEAP_STEPS_PER_UNIT)).then_some(())?;
        observers = start + drop_repeats(&mut targets[start..], seen);
        targets.truncate(observers);
    }
    let mut next = start;
    while next < targets.len() {
        for observer in world.observers(targets[next]) {
            spend(1).then_some(())?;
            add_if_new(observer, targets, start, seen);
        }
        next += 1;
    }
    if !seen.is_empty() {
        forget_long_route(&targets[start..], seen);
    }
    Some(Route { start, observers, end: next })
}

#[inline(never)]
fn add_if_new<T: Copy + Eq + Hash>(
    target: T,
    targets: &mut impl Targets<T>,
    start: usize,
    seen: &mut HashSet<T>,
) {
    if is_new(target, &targets[start..], seen) {
        targets.push(target);
    }
}

#[inline]
fn may_repeat<T: Eq>(targets: &[T]) -> bool {
    match targets {
        [] | [_] => false,
        [first, second] => first == second,
        _ => true,
    }
}

/// Moves the first of each target to the front, and returns how many those are.
fn drop_repeats<T: Copy + Eq + Hash>(targets: &mut [T], seen: &mut HashSet<T>) -> usize {
    let mut kept = 1;
    for place in 1..targets.len() {
        targets[kept] = targets[place];
        kept += usize::from(is_new(targets[place], &targets[..kept], seen));
    }
    kept
}

/// Whether `target` is new to `route`. If so, the caller must add it.
#[inline]
fn is_new<T: Copy + Eq + Hash>(target: T, route: &[T], seen: &mut HashSet<T>) -> bool {
    if route.len() <= SHORT_ROUTE {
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

/// Takes time in proportion to the route, even if a far longer one once grew `seen`.
#[cold]
fn forget_long_route<T: Eq + Hash>(route: &[T], seen: &mut HashSet<T>) {
    if route.len() < seen.capacity() / 64 {
        route.iter().for_each(|target| _ = seen.remove(target));
    }
    seen.clear();
}
