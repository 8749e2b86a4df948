//! The bound closures, which a dispatch borrows while the rest of the table stays free to change.
//!
//! The outermost dispatch takes them out of the hub, so calling one needs no reference counting.
//! Changes made meanwhile wait beside them until they come back.

use alloc::vec::Vec;
use core::mem;

use super::index::grow;
use super::{Binding, HashMap, Slot};
use crate::World;
use crate::handler::Handler;

/// Each entry's closure, by slot.
pub(crate) type HandlerSlots<W> = Vec<Option<Handler<W>>>;

pub(crate) struct Handlers<W: World> {
    slots: HandlerSlots<W>,
    /// While the slots are lent, the first binding that they do not hold.
    lent_before: Option<Binding>,
    /// Bound since the loan.
    fresh: HashMap<Slot, Handler<W>>,
    /// Disconnected since the loan, but still in the lent slots.
    retired: Vec<Slot>,
}

impl<W: World> Handlers<W> {
    pub(super) fn new() -> Self {
        Self {
            slots: Vec::new(),
            lent_before: None,
            fresh: HashMap::default(),
            retired: Vec::new(),
        }
    }

    pub(super) fn insert(&mut self, slot: Slot, handler: Handler<W>) {
        if self.lent_before.is_some() {
            self.fresh.insert(slot, handler);
            return;
        }
        while self.slots.len() <= slot as usize {
            grow(&mut self.slots);
            self.slots.push(None);
        }
        self.slots[slot as usize] = Some(handler);
    }

    /// Returns the closure if it can be dropped now.
    pub(super) fn remove(&mut self, slot: Slot, binding: Binding) -> Option<Handler<W>> {
        if self.lent_before.is_none() {
            self.slots[slot as usize].take()
        } else if self.is_lent(binding) {
            self.retired.push(slot);
            None
        } else {
            self.fresh.remove(&slot)
        }
    }

    /// Whether `binding`'s closure is in the lent slots.
    #[inline]
    pub(crate) fn is_lent(&self, binding: Binding) -> bool {
        Some(binding) < self.lent_before
    }

    /// A live closure that is not lent.
    pub(crate) fn get(&self, slot: Slot) -> Handler<W> {
        let handler = self.fresh.get(&slot).or_else(|| self.slots.get(slot as usize)?.as_ref());
        handler.expect("a live closure is in the hub unless it is lent").clone()
    }

    #[inline]
    pub(crate) fn lend(&mut self, next_binding: Binding) -> HandlerSlots<W> {
        self.lent_before = Some(next_binding);
        mem::take(&mut self.slots)
    }

    /// Takes the slots back. The closures disconnected meanwhile are left in `lent`, for the
    /// caller to drop once the hub is whole: a destructor may panic.
    #[inline]
    pub(crate) fn restore(&mut self, lent: &mut HandlerSlots<W>) {
        self.lent_before = None;
        mem::swap(&mut self.slots, lent);
        if !self.retired.is_empty() || !self.fresh.is_empty() {
            self.settle(lent);
        }
    }

    #[cold]
    fn settle(&mut self, disconnected: &mut HandlerSlots<W>) {
        disconnected.extend(self.retired.drain(..).map(|slot| self.slots[slot as usize].take()));
        for (slot, handler) in mem::take(&mut self.fresh) {
            self.insert(slot, handler);
        }
    }
}

impl<W: World> Clone for Handlers<W> {
    /// Nothing can reach a hub to clone it while its slots are lent.
    fn clone(&self) -> Self {
        Self { slots: self.slots.clone(), ..Self::new() }
    }
}
