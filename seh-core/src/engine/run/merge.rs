//! Rule 2, for a target with several lists of handlers: they take their turns as one list.

use core::{mem, slice};

use smallvec::SmallVec;

use super::checks::Visit;
use crate::engine::state::frame::Frame;
use crate::engine::{Closure, Handler, Registry, Result, Tables};
use crate::order::TurnKey;
use crate::registry::{Block, HandlerList};
use crate::{AnyEvent, EventInfo, World};

/// What is left of one list.
struct Cursor<'a, W: World> {
    /// The event type that its handlers take.
    heard: &'static EventInfo,
    /// It is not empty.
    block: &'a [Handler<W>],
    later_blocks: &'a [Block<Closure<W>>],
}

type Cursors<'a, W> = SmallVec<[Cursor<'a, W>; 16]>;

/// A list, with the event type that its handlers take.
type List<'a, W> = (&'static EventInfo, &'a HandlerList<Closure<W>>);

impl<'a, W: World> Cursor<'a, W> {
    #[inline]
    fn new((heard, list): List<'a, W>) -> Self {
        let (block, later_blocks) = list.blocks();
        Self { heard, block, later_blocks }
    }
}

impl<W: World> Frame<'_, W> {
    /// Walks the `first` list that a target has, together with the `others`.
    #[inline(never)]
    pub(super) fn walk_merged<'a>(
        &mut self,
        event: &mut dyn AnyEvent,
        first: List<'a, W>,
        others: impl Iterator<Item = List<'a, W>>,
        visit: &mut Visit,
    ) -> Result {
        let mut cursors = Cursors::new();
        cursors.push(Cursor::new(first));
        for list in others {
            cursors.push(Cursor::new(list));
        }
        self.walk_below(event, &mut cursors.as_mut_slice(), TurnKey::MAX, visit)
    }

    /// Whether a handler that was bound during this dispatch hears the event on `target`.
    #[inline(never)]
    pub(super) fn has_added_handlers(&self, target: Option<W::Target>) -> bool {
        let Some(added) = self.engine.registry.added() else { return false };
        let mut tables = Tables::<W>::new();
        tables.find(added, self.progress.caller.event);
        tables.lists(target).next().is_some()
    }

    /// Walks the index's lists on `target`, and between them the handlers that were bound during
    /// this dispatch. Calls can change those, so each is looked up when its turn comes.
    #[cold]
    pub(super) fn walk_with_added(
        &mut self,
        event: &mut dyn AnyEvent,
        tables: &Tables<'_, W>,
        target: Option<W::Target>,
        visit: &mut Visit,
    ) -> Result {
        let mut cursors: Cursors<'_, W> = tables.lists(target).map(Cursor::new).collect();
        let cursors = &mut cursors.as_mut_slice();
        let (info, first_new) = (self.progress.caller.event, self.engine.registry.next_id);
        let mut last = TurnKey::MIN;
        while let Some((key, heard, handler)) = self.engine.registry.next_added(info, target, last)
        {
            last = key;
            // A handler takes no part if it was bound during this visit, or moved during this event.
            let id = self.engine.registry.entry(handler.reference.slot).id;
            let moved_at = self.engine.scratch.timeline.transferred_at(id);
            if id >= first_new || moved_at > self.progress.base.time {
                continue;
            }
            self.walk_below(event, cursors, key, visit)?;
            if !self.progress.status.is_cut_short() {
                self.walk(event, heard, slice::from_ref(&handler), visit)?;
            }
            if self.progress.status.is_cut_short() {
                return Ok(());
            }
        }
        self.walk_below(event, cursors, TurnKey::MAX, visit)
    }

    /// Gives a turn to each handler in `cursors` whose key is below `limit`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn walk_below(
        &mut self,
        event: &mut dyn AnyEvent,
        cursors: &mut &mut [Cursor<'_, W>],
        limit: TurnKey,
        visit: &mut Visit,
    ) -> Result {
        while let [first, others @ ..] = &mut **cursors {
            let len = bring_to_front(&self.engine.registry, first, others, limit);
            let (heard, (run, rest)) = (first.heard, first.block.split_at(len));
            if !rest.is_empty() {
                first.block = rest;
            } else if let Some(block) = first.later_blocks.split_off_first() {
                first.block = &block.handlers;
            } else {
                cursors.split_off_first_mut();
            }
            self.walk(event, heard, run, visit)?;
            if run.is_empty() || self.progress.status.is_cut_short() {
                break;
            }
        }
        Ok(())
    }
}

/// Makes `first` the list whose turn is next. Returns how many of its handlers go before those of
/// the `others`, and before `limit`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn bring_to_front<'a, W: World>(
    registry: &Registry<W>,
    first: &mut Cursor<'a, W>,
    others: &mut [Cursor<'a, W>],
    mut limit: TurnKey,
) -> usize {
    if others.is_empty() && limit == TurnKey::MAX {
        return first.block.len();
    }
    let key = |handler: &Handler<W>| registry.turn_key(&handler.reference);
    let mut lowest = key(&first.block[0]);
    for other in others {
        let mut other_key = key(&other.block[0]);
        if other_key < lowest {
            mem::swap(first, other);
            mem::swap(&mut lowest, &mut other_key);
        }
        limit = limit.min(other_key);
    }
    match first.block {
        _ if lowest >= limit => 0,
        [_, rest @ .., last] if key(last) >= limit => {
            1 + rest.partition_point(|handler| key(handler) < limit)
        }
        block => block.len(),
    }
}
