//! One target's handlers for one event type, in the order of their turns.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::slice;

use crate::order::TurnKey;
use crate::registry::{Handler, HandlerRef};

/// A block is split at this length, so a change never shifts more handlers. In one `Vec`, a
/// disconnect among 100,000 takes 21 µs, not 1.
const BLOCK: usize = if cfg!(test) { 4 } else { 64 };

/// A sorted list that is never empty. It is made of slices, and is no `BTreeMap`, because events
/// read it far more often than anything changes it.
#[derive(Clone)]
pub(crate) enum HandlerList<C> {
    /// Kept in the table's bucket, which saves a cache miss and an allocation for each target.
    One(Handler<C>),
    /// Forks share it until one of them changes it.
    Many(Arc<Blocks<C>>),
}

/// No block is empty.
#[derive(Clone)]
pub(crate) struct Blocks<C> {
    first: Vec<Handler<C>>,
    later: Vec<Block<C>>,
}

#[derive(Clone)]
pub(crate) struct Block<C> {
    /// Keys from this one on belong in this block or a later one.
    floor: TurnKey,
    pub(crate) handlers: Vec<Handler<C>>,
}

impl<C: Clone> HandlerList<C> {
    /// The first block, and the others.
    #[inline]
    pub(crate) fn blocks(&self) -> (&[Handler<C>], &[Block<C>]) {
        match self {
            Self::One(handler) => (slice::from_ref(handler), &[]),
            Self::Many(blocks) => (&blocks.first, &blocks.later),
        }
    }

    pub(super) fn insert(&mut self, handler: Handler<C>, key_of: impl Fn(&Handler<C>) -> TurnKey) {
        let blocks = self.blocks_mut();
        let key = key_of(&handler);
        let nth = blocks.number_for(key);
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

    /// The blocks, unshared from any fork. A list of one handler is turned into blocks first.
    fn blocks_mut(&mut self) -> &mut Blocks<C> {
        if let Self::One(only) = self {
            let mut first = Vec::with_capacity(4);
            first.push(only.clone());
            *self = Self::Many(Arc::new(Blocks { first, later: Vec::new() }));
        }
        let Self::Many(blocks) = self else { unreachable!("it has just been given some") };
        Arc::make_mut(blocks)
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Handler<C>> {
        let (first, later) = self.blocks();
        first.iter().chain(later.iter().flat_map(|block| &block.handlers))
    }

    /// The first handler whose key is above `key`.
    pub(crate) fn first_after(
        &self,
        key: TurnKey,
        key_of: impl Fn(&Handler<C>) -> TurnKey,
    ) -> Option<&Handler<C>> {
        let (nth, block) = self.block_for(key);
        let next_block = || self.blocks().1.get(nth)?.handlers.first();
        block.get(block.partition_point(|it| key_of(it) <= key)).or_else(next_block)
    }

    /// The block in which a handler with `key` belongs, and that block's number.
    fn block_for(&self, key: TurnKey) -> (usize, &[Handler<C>]) {
        match self {
            Self::One(handler) => (0, slice::from_ref(handler)),
            Self::Many(blocks) => {
                let nth = blocks.number_for(key);
                (nth, blocks.get(nth))
            }
        }
    }

    /// Finds `handler`, whose key is `key`.
    pub(super) fn get(&self, handler: &HandlerRef, key: TurnKey) -> Option<&Handler<C>> {
        let (_, block) = self.block_for(key);
        Some(&block[place_in(block, handler)?])
    }

    pub(super) fn get_mut(
        &mut self,
        handler: &HandlerRef,
        key: TurnKey,
    ) -> Option<&mut Handler<C>> {
        let (nth, block) = self.block_for(key);
        let place = place_in(block, handler)?;
        Some(match self {
            Self::One(only) => only,
            Self::Many(blocks) => &mut Arc::make_mut(blocks).get_mut(nth)[place],
        })
    }

    /// Whether `handler` is all that is left. If so, the list must go with it.
    pub(super) fn is_only(&self, handler: &HandlerRef) -> bool {
        matches!(self.blocks(), ([only], []) if only.reference.is(handler))
    }

    pub(super) fn into_only(self) -> Handler<C> {
        match self {
            Self::One(only) => only,
            Self::Many(blocks) => blocks.first[0].clone(),
        }
    }

    /// Takes out `handler`, which must not be the only one.
    pub(super) fn remove(&mut self, handler: &HandlerRef, key: TurnKey) -> Option<Handler<C>> {
        debug_assert!(!self.is_only(handler));
        let (nth, block) = self.block_for(key);
        let place = place_in(block, handler)?;
        let blocks = self.blocks_mut();
        let block = blocks.get_mut(nth);
        let removed = block.remove(place);
        if block.is_empty() {
            match nth.checked_sub(1) {
                Some(later) => _ = blocks.later.remove(later),
                None => blocks.first = blocks.later.remove(0).handlers,
            }
            shrink_if_sparse(&mut blocks.later);
        } else {
            shrink_if_sparse(block);
        }
        Some(removed)
    }
}

fn shrink_if_sparse<T>(items: &mut Vec<T>) {
    if items.len() * 8 <= items.capacity() {
        items.shrink_to(items.len() * 4);
    }
}

/// The first block is number 0.
impl<C> Blocks<C> {
    /// The number of the block in which a handler with `key` belongs.
    fn number_for(&self, key: TurnKey) -> usize {
        self.later.partition_point(|block| block.floor <= key)
    }

    fn get(&self, nth: usize) -> &[Handler<C>] {
        nth.checked_sub(1).map_or(&self.first, |later| &self.later[later].handlers)
    }

    fn get_mut(&mut self, nth: usize) -> &mut Vec<Handler<C>> {
        nth.checked_sub(1).map_or(&mut self.first, |later| &mut self.later[later].handlers)
    }
}

/// A scan, since each step of a binary search would read an entry from elsewhere in memory.
fn place_in<C>(block: &[Handler<C>], handler: &HandlerRef) -> Option<usize> {
    block.iter().position(|listed| listed.reference.is(handler))
}

#[cfg(test)]
mod tests {
    use core::num::NonZeroU64;

    use super::*;
    use crate::Binding;
    use crate::registry::{Action, Flags};

    fn key_of(handler: &Handler<()>) -> TurnKey {
        let reference = handler.reference;
        reference.key(Binding(NonZeroU64::MIN.saturating_add(reference.slot.into())))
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
                reference: HandlerRef { slot, data: 0, priority, number: 0, flags: Flags::empty() },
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
                    let (turn, key) = (model[place].reference, key_of(&model[place]));
                    assert_eq!(list.get(&turn, key).map(key_of), Some(key));
                    let next = list.first_after(key, key_of);
                    assert_eq!(next.map(key_of), model.get(place + 1).map(key_of));
                    assert_eq!(list.is_only(&turn), model.len() == 1);
                    if model.len() > 1 {
                        model.remove(place);
                        assert_eq!(
                            list.remove(&turn, key).map(|it| it.reference.slot),
                            Some(turn.slot)
                        );
                        assert!(list.get(&turn, key).is_none());
                    }
                }
                assert_eq!(keys(&list), model.iter().map(key_of).collect::<Vec<_>>());
                assert_eq!(keys(&fork), before);
            }
        }
    }
}
