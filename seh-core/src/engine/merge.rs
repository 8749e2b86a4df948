//! Rule 2, for a target with several lists of handlers: they take their turns as one list.

use core::mem;

use smallvec::SmallVec;

use super::Result;
use super::{Closure, Frame, Handler, Registry, Tables};
use crate::registry::{Block, FreshHandlers};
use crate::{AnyEvent, EventInfo, World};

/// What is left of one list.
struct Cursor<'a, W: World> {
    /// The event type that its handlers take.
    heard: &'static EventInfo,
    /// It is not empty.
    block: &'a [Handler<W>],
    later_blocks: &'a [Block<Closure<W>>],
}

impl<W: World> Frame<'_, W> {
    /// Walks the lists that `tables` have for `target`, and the handlers bound during this dispatch.
    #[inline(never)]
    pub(super) fn walk_merged(
        &mut self,
        event: &mut dyn AnyEvent,
        tables: Tables<'_, W>,
        target: Option<W::Target>,
    ) -> Result {
        let mut fresh = None;
        let mut cursors = SmallVec::<[Cursor<'_, W>; 8]>::new();
        tables.for_each_list(target, |heard, list| {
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
    // The list that goes first is swapped to the front, and the next beside it.
    for rank in 0..2 {
        let Some([best, others @ ..]) = cursors.get_mut(rank..) else { break };
        for other in others {
            if key(&other.block[0]) < key(&best.block[0]) {
                mem::swap(best, other);
            }
        }
    }
    let (first, others) = cursors.split_first_mut()?;
    let mut len = first.block.len();
    if let (Some(second), [_, rest @ .., last]) = (others.first(), first.block) {
        let limit = key(&second.block[0]);
        if key(last) > limit {
            len = 1 + rest.partition_point(|handler| key(handler) < limit);
        }
    }
    let (heard, run) = (first.heard, first.block.split_off(..len)?);
    if first.block.is_empty() {
        match first.later_blocks.split_off_first() {
            Some(block) => first.block = &block.handlers,
            None => _ = cursors.split_off_first_mut(),
        }
    }
    Some((heard, run))
}
