//! Rule 2, for a target with several lists of handlers: they take their turns as one list.

use core::hint::cold_path;
use core::mem;

use smallvec::SmallVec;

use crate::engine::{Closure, Frame, Handler, Registry, Result, Tables};
use crate::order::TurnKey;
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
    pub(crate) fn walk_merged(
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
            cold_path();
            let began = (self.progress.caller.event, self.progress.base.fresh_handlers);
            let fresh = fresh.insert(FreshHandlers::new());
            self.engine.registry.find_fresh(began, target, fresh);
            cursors.extend(fresh.lists().map(|(heard, block)| Cursor {
                heard,
                block,
                later_blocks: &[],
            }));
        }

        let mut cursors = cursors.as_mut_slice();
        while let [first, others @ ..] = cursors {
            let len = match others {
                [] => first.block.len(),
                _ => bring_to_front(&self.engine.registry, first, others),
            };
            let (run, rest) = first.block.split_at(len);
            let heard = first.heard;
            if !rest.is_empty() {
                first.block = rest;
            } else if let Some(block) = first.later_blocks.split_off_first() {
                first.block = &block.handlers;
            } else {
                cursors = &mut cursors[1..];
            }
            self.walk(event, (heard, self.progress.caller.event), run)?;
            if self.progress.status.is_cut_short() {
                break;
            }
        }
        Ok(())
    }
}

/// Makes `first` the list whose turn is next, and returns how many turns it takes before another's.
#[inline(always)]
fn bring_to_front<'a, W: World>(
    registry: &Registry<W>,
    first: &mut Cursor<'a, W>,
    others: &mut [Cursor<'a, W>],
) -> usize {
    let key = |handler: &Handler<W>| registry.turn_key(&handler.turn);
    let (mut lowest, mut runner_up) = (key(&first.block[0]), TurnKey::MAX);
    for other in others {
        let mut other_key = key(&other.block[0]);
        if other_key < lowest {
            mem::swap(first, other);
            mem::swap(&mut lowest, &mut other_key);
        }
        runner_up = runner_up.min(other_key);
    }
    match first.block {
        [_, rest @ .., last] if key(last) > runner_up => {
            1 + rest.partition_point(|handler| key(handler) < runner_up)
        }
        block => block.len(),
    }
}
