//! Counts work, depth and memory, so that an endless loop ends in an error.

use alloc::boxed::Box;
#[cfg(not(target_has_atomic = "64"))]
use core::sync::atomic::AtomicU32 as AtomicWork;
#[cfg(target_has_atomic = "64")]
use core::sync::atomic::AtomicU64 as AtomicWork;
use core::sync::atomic::Ordering::Relaxed;

use spin::Once;

use super::frame::Frame;
use crate::engine::{Engine, Result, Stack};
use crate::{Error, World};

/// How many cheap steps cost one unit of work: refused turns, an event's own targets, or its tags.
pub(crate) const CHEAP_STEPS_PER_UNIT: usize = 32;

/// How many tasks or targets that are sorted again cost one unit of work.
pub(crate) const SORTED_PER_UNIT: usize = 4;

/// The work that the outermost dispatch or query may still do. A query spends it through a shared
/// reference, so it is atomic. An event has it exclusively, and pays nothing for that.
pub(crate) struct Budget {
    left: AtomicWork,
    refused_turns: usize,
    /// Makes the error with which everything now fails, up to the outermost event or query.
    halt: Once<Box<dyn Fn() -> Error + Send + Sync>>,
}

impl Budget {
    #[inline]
    pub(crate) fn new(work: u64) -> Self {
        let mut budget = Self { left: AtomicWork::new(0), refused_turns: 0, halt: Once::new() };
        budget.refill(work);
        budget
    }

    #[inline]
    pub(crate) fn refill(&mut self, work: u64) {
        #[cfg(not(target_has_atomic = "64"))]
        let work = u32::try_from(work).unwrap_or(u32::MAX);
        (*self.left.get_mut(), self.refused_turns) = (work, 0);
    }

    /// Takes `units`, if there are as many.
    #[inline]
    pub(crate) fn take(&mut self, units: usize) -> bool {
        let left = self.left.get_mut();
        let Some(rest) = left.checked_sub(units as _) else { return false };
        *left = rest;
        true
    }

    /// The same, through a shared reference.
    #[inline]
    pub(crate) fn take_shared(&self, units: usize) -> bool {
        units == 0
            || self.left.fetch_update(Relaxed, Relaxed, |it| it.checked_sub(units as _)).is_ok()
    }

    #[inline]
    pub(crate) fn left(&self) -> usize {
        self.left.load(Relaxed).try_into().unwrap_or(usize::MAX)
    }

    /// Fails everything with `error`, whatever handlers return. The first halt stands.
    pub(crate) fn halt(&self, error: impl Fn() -> Error + Send + Sync + 'static) {
        self.left.store(0, Relaxed);
        self.halt.call_once(|| Box::new(error));
    }

    #[inline]
    pub(crate) fn is_halted(&self) -> bool {
        self.halt.is_completed()
    }

    /// The error of the halt, if there has been one.
    #[inline]
    pub(crate) fn check(&self) -> Result {
        if self.is_halted() { Err(self.error()) } else { Ok(()) }
    }

    #[cold]
    fn error(&self) -> Box<Error> {
        self.halt.get().expect("there has been a halt")().into()
    }

    /// Lifts any halt, and returns whether it was for passing a limit.
    pub(crate) fn resume(&mut self) -> bool {
        let Err(error) = self.check() else { return false };
        self.halt = Once::new();
        matches!(*error, Error::Work { .. } | Error::Backlog { .. })
    }
}

/// In each of these, the code to blame is the code that sends from `stack`.
impl<W: World> Engine<W> {
    /// Halts `budget`, because no work is left in it.
    #[cold]
    pub(crate) fn out_of_work(&self, budget: &Budget, stack: &Stack<'_, W>) -> Box<Error> {
        if !budget.is_halted() {
            let (limit, chain) = (self.limits.work, self.chain(stack));
            budget.halt(move || Error::Work { limit, chain: chain.clone() });
        }
        budget.error()
    }

    /// Spends `units` for code that cannot pass an error on, and returns whether there were as many.
    /// If not, the dispatch is halted, and fails when that code returns.
    #[inline]
    pub(crate) fn spend(&mut self, units: usize, stack: &Stack<'_, W>) -> bool {
        let has_enough = self.budget.take(units);
        if !has_enough && !self.budget.is_halted() {
            self.out_of_work(&self.budget, stack);
        }
        has_enough
    }

    /// Halts the dispatch if the memory that it holds, with `extra` bytes, has outgrown the limit.
    pub(crate) fn check_backlog(&self, extra: usize, stack: &Stack<'_, W>) {
        let (bytes, limit) =
            (self.scratch.bytes() + self.registry.pending_bytes(), self.limits.backlog);
        if bytes + extra > limit && !self.budget.is_halted() {
            let chain = self.chain(stack);
            self.budget.halt(move || Error::Backlog { limit, chain: chain.clone() });
        }
    }

    /// Whether an event or a query that runs at `stack` is within the limit on nesting.
    #[inline]
    pub(crate) fn has_room_for(&self, stack: &Stack<'_, W>) -> bool {
        stack.depth as usize <= self.limits.nesting.max(1)
    }

    /// The error for an event or a query that is too deep, or that comes after a halt.
    #[cold]
    pub(crate) fn refuse_event(&self, budget: &Budget, stack: &Stack<'_, W>) -> Box<Error> {
        // A refusal is work too, or handlers that ignore it could retry for free.
        if !budget.take_shared(1) {
            return self.out_of_work(budget, stack);
        }
        Error::Nesting { limit: self.limits.nesting, chain: self.chain(stack) }.into()
    }
}

impl<W: World> Frame<'_, W> {
    /// Spends `units` of work on behalf of the running code.
    #[inline]
    pub(crate) fn spend(&mut self, units: usize) -> Result {
        if self.engine.budget.take(units) { Ok(()) } else { Err(self.out_of_work()) }
    }

    #[cold]
    pub(crate) fn out_of_work(&self) -> Box<Error> {
        self.engine.out_of_work(&self.engine.budget, &self.stack.sent_by(&self.progress.caller))
    }

    pub(crate) fn spend_on_refusal(&mut self) -> Result {
        let refused = &mut self.engine.budget.refused_turns;
        *refused = refused.wrapping_add(1);
        if refused.is_multiple_of(CHEAP_STEPS_PER_UNIT) { self.spend(1) } else { Ok(()) }
    }
}
