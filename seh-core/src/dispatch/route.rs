//! Rule 1: the route is fixed before any handler runs.

use alloc::format;
use alloc::vec::Vec;
use core::hash::Hash;
use core::hint::cold_path;

use super::budget::Budget;
use super::{Nest, Scratch, Sending};
use crate::binding::HashSet;
use crate::chain::{Actor, Link, Site};
use crate::error::BoxError;
use crate::{Error, EventInfo, Hub, Result, World};

/// Up to this many targets, scanning for a repeat beats hashing.
const SHORT_ROUTE: usize = 16;

/// The top of the hub's route stack. A nested event leaves it as it found it.
#[derive(Clone, Copy)]
pub(super) struct Route {
    pub(super) first: usize,
    /// Where the event's own targets end and the onlookers begin.
    pub(super) onlookers: usize,
    pub(super) end: usize,
}

/// Why there is no route.
pub(super) enum DeadEnd<T> {
    NoWork,
    ParentCycle(T),
}

impl<W: World> Scratch<W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn fix_route(
        &mut self,
        world: &W,
        sending: &Sending<'_, W>,
    ) -> Result<Route, DeadEnd<W::Target>> {
        let first = self.route.len();
        let onlookers = if let Some(source) = sending.source {
            self.climb(world, source).map(|()| first + 1)?
        } else {
            sending.event.targets(&mut self.route);
            if let Some(extras) = &sending.extras {
                self.route.extend_from_slice(&extras.targets);
            }
            let Self { route, seen, budget, .. } = self;
            add_observers(world, route, first, seen, budget).ok_or(DeadEnd::NoWork)?
        };
        Ok(Route { first, onlookers, end: self.route.len() })
    }

    /// Adds `source`, then each parent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn climb(&mut self, world: &W, source: W::Target) -> Result<(), DeadEnd<W::Target>> {
        self.route.push(source);
        // Brent's method: a cycle must lead back to a landmark moved at each power of two.
        let (mut target, mut landmark, mut steps, mut lap) = (source, source, 0_u64, 1);
        while let Some(parent) = world.parent(target) {
            if parent == landmark {
                return Err(DeadEnd::ParentCycle(parent));
            }
            if !self.budget.take() {
                return Err(DeadEnd::NoWork);
            }
            self.route.push(parent);
            target = parent;
            steps += 1;
            if steps == lap {
                (landmark, lap) = (parent, lap * 2);
            }
        }
        Ok(())
    }
}

impl<W: World> Hub<W> {
    /// The error for an event that `site` sent into a dead end.
    #[cold]
    #[inline(never)]
    pub(super) fn dead_end(
        &mut self,
        nest: &Nest<'_, W>,
        event: &'static EventInfo,
        site: Site,
        dead_end: DeadEnd<W::Target>,
    ) -> BoxError {
        let nest = nest.inside(Link { event, actor: Actor::Sender(site) });
        match dead_end {
            DeadEnd::NoWork => self.out_of_work(&nest),
            DeadEnd::ParentCycle(target) => {
                Error::ParentCycle { target: format!("{target:?}"), chain: self.chain(&nest) }
                    .into()
            }
        }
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
        cold_path();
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
#[cold]
#[inline(never)]
fn forget<T: Eq + Hash>(seen: &mut HashSet<T>, route: &[T]) {
    if route.len() < seen.capacity() / 64 {
        for target in route {
            seen.remove(target);
        }
    }
    seen.clear();
}
