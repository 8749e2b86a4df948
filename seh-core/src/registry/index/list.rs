//! One target's handlers for one event type, in the order of their turns.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::slice;

use crate::order::TurnKey;
use crate::registry::{Handler, HandlerRef};

/// A block is split at this length, which is so the most that a change has to shift.
const BLOCK: usize = if cfg!(test) { 4 } else { 64 };

/// It is never empty. It is a list of slices, and not a `BTreeMap`, because a visit reads it far
/// more often than anything changes it, and steps through a slice in 3 instructions a handler.
#[derive(Clone)]
pub(crate) enum HandlerList<C> {
    /// Kept in the table's bucket, which saves a cache miss and an allocation for each target.
    One(Handler<C>),
    /// Forks share it until one of them changes it.
    Many(Arc<Blocks<C>>),
}

/// None is empty.
#[derive(Clone)]
pub(crate) struct Blocks<C> {
    first: Vec<Handler<C>>,
    later: Vec<Block<C>>,
}

#[derive(Clone)]
pub(crate) struct Block<C> {
    /// No handler here has a lower key, and every one in an earlier block does.
    floor: TurnKey,
    pub(crate) handlers: Vec<Handler<C>>,
}

impl<C: Clone> HandlerList<C> {
    /// The first block, and the others.
    #[inline(always)]
    pub(crate) fn blocks(&self) -> (&[Handler<C>], &[Block<C>]) {
        match self {
            Self::One(handler) => (slice::from_ref(handler), &[]),
            Self::Many(blocks) => (&blocks.first, &blocks.later),
        }
    }

    pub(crate) fn insert(&mut self, handler: Handler<C>, key_of: impl Fn(&Handler<C>) -> TurnKey) {
        let blocks = self.blocks_mut();
        let key = key_of(&handler);
        let nth = blocks.block_for(key);
        let is_last = nth == blocks.later.len();
        let block = blocks.get_mut(nth);
        // The newest handler usually goes last, and each key is a read from elsewhere in memory.
        let place = match block.split_last() {
            Some((last, rest)) if key_of(last) > key => rest.partition_point(|it| key_of(it) < key),
            _ => block.len(),
        };
        block.insert(place, handler);
        debug_assert!(block.is_sorted_by_key(&key_of));
        if block.len() == BLOCK {
            // Appending leaves full blocks behind it.
            let handlers =
                block.split_off(if is_last && place == BLOCK - 1 { place } else { BLOCK / 2 });
            blocks.later.insert(nth, Block { floor: key_of(&handlers[0]), handlers });
        }
    }

    /// Its own copy of its blocks, which it is given if it has none.
    fn blocks_mut(&mut self) -> &mut Blocks<C> {
        if let Self::One(only) = self {
            let mut first = Vec::with_capacity(4);
            first.push(only.clone());
            *self = Self::Many(Arc::new(Blocks { first, later: Vec::new() }));
        }
        let Self::Many(blocks) = self else { unreachable!("it has just been given some") };
        Arc::make_mut(blocks)
    }

    /// Finds the handler that takes `turn`, whose key is `key`.
    pub(crate) fn get(&self, turn: &HandlerRef, key: TurnKey) -> Option<&Handler<C>> {
        let block = match self {
            Self::One(handler) => slice::from_ref(handler),
            Self::Many(blocks) => blocks.get(blocks.block_for(key)),
        };
        Some(&block[place_in(block, turn)?])
    }

    /// Whether that handler is all that is left. If so, the list must go with it.
    pub(crate) fn is_only(&self, turn: &HandlerRef) -> bool {
        matches!(self.blocks(), (only @ [_], []) if place_in(only, turn).is_some())
    }

    /// Takes out that handler, which must not be the only one.
    pub(crate) fn remove(&mut self, turn: &HandlerRef, key: TurnKey) -> Option<Handler<C>> {
        debug_assert!(!self.is_only(turn));
        let Self::Many(blocks) = self else { return None };
        let nth = blocks.block_for(key);
        let place = place_in(blocks.get(nth), turn)?;
        let blocks = Arc::make_mut(blocks);
        let block = blocks.get_mut(nth);
        let handler = block.remove(place);
        if block.is_empty() {
            match nth.checked_sub(1) {
                Some(later) => _ = blocks.later.remove(later),
                None => blocks.first = blocks.later.remove(0).handlers,
            }
        } else if block.len() * 8 <= block.capacity() {
            block.shrink_to(block.len() * 4);
        }
        Some(handler)
    }
}

/// The first block is number 0.
impl<C> Blocks<C> {
    /// The number of the block in which a handler with `key` belongs.
    fn block_for(&self, key: TurnKey) -> usize {
        self.later.partition_point(|block| block.floor <= key)
    }

    fn get(&self, nth: usize) -> &[Handler<C>] {
        nth.checked_sub(1).map_or(&self.first, |later| &self.later[later].handlers)
    }

    fn get_mut(&mut self, nth: usize) -> &mut Vec<Handler<C>> {
        nth.checked_sub(1).map_or(&mut self.first, |later| &mut self.later[later].handlers)
    }
}

/// A scan, since each step of a binary search would read a entry from elsewhere in memory.
fn place_in<C>(block: &[Handler<C>], turn: &HandlerRef) -> Option<usize> {
    block
        .iter()
        .position(|handler| (handler.turn.slot, handler.turn.method) == (turn.slot, turn.method))
}

#[cfg(test)]
mod tests {
    use core::num::NonZeroU64;

    use super::*;
    use crate::Binding;
    use crate::registry::{ANY_EVENT, Action, HandlerSpec};

    fn key_of(handler: &Handler<()>) -> TurnKey {
        handler.turn.key(Binding(NonZeroU64::MIN.saturating_add(handler.turn.slot.into())))
    }

    fn keys(list: &HandlerList<()>) -> Vec<TurnKey> {
        let (first, rest) = list.blocks();
        assert!(!first.is_empty() && rest.iter().all(|block| !block.handlers.is_empty()));
        first.iter().chain(rest.iter().flat_map(|block| &block.handlers)).map(key_of).collect()
    }

    #[test]
    fn it_agrees_with_a_sorted_vec_and_leaves_its_forks_alone() {
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let spread = rng.i32(0..5);
            let handler = |slot, priority| Handler {
                action: Action::Inline(()),
                turn: HandlerRef::new(
                    slot,
                    0,
                    0,
                    HandlerSpec { priority, ..HandlerSpec::new(ANY_EVENT, None) },
                ),
            };
            let mut model = Vec::from([handler(0, 0)]);
            let mut list = HandlerList::One(handler(0, 0));
            for slot in 1..120 {
                let (fork, before) = (list.clone(), keys(&list));
                if rng.u32(..120) >= slot {
                    model.push(handler(slot, rng.i32(0..=spread)));
                    list.insert(model[model.len() - 1].clone(), key_of);
                    model.sort_by_key(key_of);
                } else {
                    let place = rng.usize(..model.len());
                    let (turn, key) = (model[place].turn, key_of(&model[place]));
                    assert_eq!(list.get(&turn, key).map(key_of), Some(key));
                    assert_eq!(list.is_only(&turn), model.len() == 1);
                    if model.len() > 1 {
                        model.remove(place);
                        assert_eq!(list.remove(&turn, key).map(|it| it.turn.slot), Some(turn.slot));
                        assert!(list.get(&turn, key).is_none());
                    }
                }
                assert_eq!(keys(&list), model.iter().map(key_of).collect::<Vec<_>>());
                assert_eq!(keys(&fork), before);
            }
        }
    }
}
