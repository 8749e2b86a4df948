//! Rule 8: what comes before and after an event that no handler sent.

use alloc::boxed::Box;

use crate::World;
use crate::engine::state::Scratch;
use crate::engine::{Engine, Index, Result, Stack};

/// The engine, for the length of one event. For an outermost or a deferred event, it also has the
/// registry's index on loan.
pub(super) struct Dispatch<'a, W: World> {
    engine: &'a mut Engine<W>,
    index: Option<Box<Index<W>>>,
}

impl<'a, W: World> Dispatch<'a, W> {
    #[inline]
    pub(super) fn new(engine: &'a mut Engine<W>) -> Self {
        Self { engine, index: None }
    }

    /// Lets a nested or deferred event into the dispatch that is running.
    #[inline]
    pub(super) fn join(&mut self, stack: &Stack<'_, W>) -> Result<&mut Engine<W>> {
        if self.engine.has_leftovers() {
            self.engine.check_backlog(0, stack);
        }
        if !self.engine.has_room_for(stack) || self.engine.budget.is_halted() {
            return Err(self.engine.refuse_event(&self.engine.budget, stack));
        }
        Ok(self.engine)
    }

    #[inline]
    pub(super) fn begin(&mut self) -> (&mut Engine<W>, &Index<W>) {
        self.engine.tracer.follow_subscriber();
        self.engine.budget.refill(self.engine.limits.work);
        self.borrow_index()
    }

    #[inline]
    fn borrow_index(&mut self) -> (&mut Engine<W>, &Index<W>) {
        let index = self.index.insert(self.engine.registry.lend_index());
        (self.engine, index)
    }

    /// Returns whether this had the index.
    #[inline]
    fn return_index(&mut self) -> bool {
        self.index.take().map(|index| self.engine.registry.return_index(index)).is_some()
    }

    /// Follows an event that ended with `result`.
    #[inline]
    pub(super) fn end(&mut self, world: &mut W, result: Result) -> Result {
        if self.return_index() && (result.is_err() || self.engine.has_leftovers()) {
            return CleanupGuard(self.engine).run_deferred(world, result);
        }
        result
    }
}

/// A panic ends the dispatch.
impl<W: World> Drop for Dispatch<'_, W> {
    #[inline]
    fn drop(&mut self) {
        if self.return_index() {
            self.engine.clean_up();
        }
    }
}

/// Sees that nothing of a dispatch outlives it, even if a destructor panics.
struct CleanupGuard<'a, W: World>(&'a mut Engine<W>);

impl<W: World> CleanupGuard<'_, W> {
    #[inline(never)]
    fn run_deferred(self, world: &mut W, result: Result) -> Result {
        // A handler may have made an error of its own out of the one that halted the dispatch.
        let mut result = self.0.budget.check().and(result);
        while result.is_ok()
            && let Some((mut deferred, cause)) = self.0.scratch.deferred.pop()
        {
            self.0.registry.settle();
            self.0.scratch.timeline.clear();
            self.0.scratch.causes.running = Some(cause);
            let mut dispatch = Dispatch::new(self.0);
            let (engine, index) = dispatch.borrow_index();
            result = deferred.run(engine, world, Some(&Stack::outermost(index)));
            dispatch.return_index();
            result = dispatch.engine.budget.check().and(result);
        }
        self.0.clean_up();
        result
    }
}

impl<W: World> Drop for CleanupGuard<'_, W> {
    fn drop(&mut self) {
        if self.0.has_leftovers() {
            self.0.clean_up();
        }
    }
}

impl<W: World> Engine<W> {
    /// Whether the dispatch has left anything for its end to deal with.
    #[inline]
    pub(crate) fn has_leftovers(&self) -> bool {
        self.scratch.needs_cleanup | !self.registry.is_settled()
    }

    /// Readies the engine for the next dispatch. If a destructor panics, a second call finishes.
    fn clean_up(&mut self) {
        let Self { registry, scratch, budget, .. } = self;
        let has_passed_a_limit = budget.resume();
        scratch.timeline.clear();
        scratch.causes.clear();
        scratch.failures.clear();
        registry.settle();
        scratch.deferred.drop_since(0);
        scratch.needs_cleanup = false;
        if has_passed_a_limit {
            // The loop that passed it has left the buffers oversized.
            *scratch = Scratch::new();
        }
    }
}
