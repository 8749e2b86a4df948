//! Rule 2, for a target with several lists of handlers: they take their turns as one list.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::Result;
use super::{Frame, Handler, Registry};
use crate::order::TurnKey;
use crate::registry::FreshHandlers;
use crate::{AnyEvent, EventInfo, World};

/// What is left of one list.
struct Cursor<'a, W: World> {
    /// The event type that its handlers take.
    heard: &'static EventInfo,
    /// It is not empty.
    block: &'a [Handler<W>],
    later_blocks: &'a [Vec<Handler<W>>],
}

impl<W: World> Frame<'_, W> {
    /// Walks the lists that `tables` have for `target`, and the handlers bound during this dispatch.
    #[inline(never)]
    pub(super) fn walk_merged(
        &mut self,
        event: &mut dyn AnyEvent,
        target: Option<W::Target>,
    ) -> Result {
        let mut fresh = None;
        let mut cursors = SmallVec::<[Cursor<'_, W>; 8]>::new();
        self.stack.index.tables(self.progress.caller.event).for_each_list(target, |heard, list| {
            let (block, later_blocks) = list.blocks();
            cursors.push(Cursor { heard, block, later_blocks });
        });
        if self.engine.registry.may_have_fresh(target) {
            let began = (self.progress.caller.event, self.progress.base.fresh_handlers);
            let fresh = fresh.insert(FreshHandlers::new());
            self.engine.registry.find_fresh(began, target, fresh);
            cursors.extend(fresh.lists().map(|(heard, block)| Cursor {
                heard,
                block,
                later_blocks: &[],
            }));
        }
        let mut cursors = &mut cursors[..];
        while !self.progress.verdict.is_cut_short()
            && let Some((heard, run)) = next_run(&self.engine.registry, &mut cursors)
        {
            self.walk(event, (heard, self.progress.caller.event), run)?;
        }
        Ok(())
    }
}

/// Takes the handlers whose turns are next, as far as they stand together in one list.
#[inline(always)]
fn next_run<'a, W: World>(
    registry: &Registry<W>,
    cursors: &mut &mut [Cursor<'a, W>],
) -> Option<(&'static EventInfo, &'a [Handler<W>])> {
    let key = |handler: &Handler<W>| registry.turn_key(&handler.turn);
    // The list that goes first is swapped to the front.
    let (first, others) = cursors.split_first_mut()?;
    let mut runner_up: Option<TurnKey> = None;
    for other in others {
        let (first_key, mut other_key) = (key(&first.block[0]), key(&other.block[0]));
        if other_key < first_key {
            core::mem::swap(first, other);
            other_key = first_key;
        }
        runner_up = Some(runner_up.map_or(other_key, |earlier| other_key.min(earlier)));
    }
    let len = match (runner_up, first.block) {
        (Some(limit), [_, rest @ .., last]) if key(last) > limit => {
            1 + rest.partition_point(|handler| key(handler) < limit)
        }
        (_, block) => block.len(),
    };
    let (heard, run) = (first.heard, first.block.split_off(..len)?);
    if first.block.is_empty() {
        match first.later_blocks.split_off_first() {
            Some(block) => first.block = block,
            None => _ = cursors.split_off_first_mut(),
        }
    }
    Some((heard, run))
}
