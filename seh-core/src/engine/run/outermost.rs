//! Rule 8: what comes before and after an event that no handler sent.

use alloc::boxed::Box;
use core::mem;

use crate::World;
use crate::engine::{Engine, Index, Result, Scratch, Stack};

/// The engine, for the length of one event. For the outermost, it borrows the registry's index.
/// Dropping it then, as a panic does, readies the engine for the next dispatch.
pub(crate) struct Dispatch<'a, W: World> {
    engine: &'a mut Engine<W>,
    index: Option<Box<Index<W>>>,
}

impl<'a, W: World> Dispatch<'a, W> {
    pub(crate) fn new(engine: &'a mut Engine<W>) -> Self {
        Self { engine, index: None }
    }

    /// Lets a nested or deferred event into the dispatch that is running.
    #[inline(always)]
    pub(crate) fn join(&mut self, stack: &Stack<'_, W>) -> Result<&mut Engine<W>> {
        self.engine.admit(stack)?;
        Ok(self.engine)
    }

    #[inline(always)]
    pub(crate) fn begin(&mut self) -> (&mut Engine<W>, &Index<W>) {
        #[cfg(feature = "tracing")]
        crate::trace::Recorder::follow_subscriber(&mut self.engine.recorder);
        self.engine.budget.refill(self.engine.limits.work);
        self.borrow_index()
    }

    #[inline(always)]
    fn borrow_index(&mut self) -> (&mut Engine<W>, &Index<W>) {
        let index = self.index.insert(self.engine.registry.lend_index());
        (self.engine, index)
    }

    /// Returns whether this had the index.
    #[inline(always)]
    fn return_index(&mut self) -> bool {
        self.index.take().map(|index| self.engine.registry.return_index(index)).is_some()
    }

    /// Follows an event that ended with `result`.
    #[inline(always)]
    pub(crate) fn end(mut self, world: &mut W, result: Result) -> Result {
        if self.return_index()
            && self.engine.scratch.needs_tidying | !self.engine.registry.is_settled()
        {
            return CleanupGuard(self.engine).run_deferred(world, result);
        }
        result
    }
}

impl<W: World> Drop for Dispatch<'_, W> {
    #[inline]
    fn drop(&mut self) {
        if self.return_index() {
            drop(CleanupGuard(self.engine));
        }
    }
}

/// Sees that nothing of a dispatch outlives it.
struct CleanupGuard<'a, W: World>(&'a mut Engine<W>);

impl<W: World> CleanupGuard<'_, W> {
    #[inline(never)]
    fn run_deferred(mut self, world: &mut W, result: Result) -> Result {
        let mut result = self.heed_halt(result);
        while result.is_ok()
            && let Some(mut deferred) = self.0.scratch.deferred.pop()
        {
            self.0.registry.settle();
            self.0.scratch.queue.forget_removals();
            let mut dispatch = Dispatch::new(self.0);
            let (engine, index) = dispatch.borrow_index();
            result = deferred.run(engine, world, Some(&Stack::outermost(index)));
            dispatch.return_index();
            drop(dispatch);
            result = self.heed_halt(result);
        }
        // Dropping `self` would do this, but could not finish the job if a destructor panicked.
        self.tidy();
        mem::forget(self);
        result
    }

    /// A handler may have made an error of its own out of the one that halted the dispatch.
    fn heed_halt(&self, result: Result) -> Result {
        self.0.budget.check().and(result)
    }

    /// If a destructor panics, a second call finishes.
    fn tidy(&mut self) {
        let Engine { registry, scratch, budget, .. } = &mut *self.0;
        registry.settle();
        if mem::take(&mut scratch.needs_tidying) {
            scratch.failure = None;
            scratch.queue.forget_removals();
            scratch.deferred.forget_senders();
            // The loop that passed a limit has left the buffers oversized.
            let _oversized = budget.resume().then(|| mem::replace(scratch, Scratch::new()));
        }
        scratch.deferred.truncate(0);
    }
}

impl<W: World> Drop for CleanupGuard<'_, W> {
    #[cold]
    fn drop(&mut self) {
        self.tidy();
    }
}
