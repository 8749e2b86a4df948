//! Counts work and depth, so that an endless loop ends in an error.

use alloc::boxed::Box;
use core::hint::cold_path;

use crate::engine::state::frame::Caller;
use crate::engine::{Engine, Frame, Result, Stack};
use crate::{Error, World};

/// How many trifles, such as refused turns, cost one unit of work.
const CHEAP_STEPS_PER_UNIT: u32 = 32;

/// The work that the outermost dispatch may still do.
#[derive(Default)]
pub(crate) struct Budget {
    left: u64,
    refused_turns: u32,
    /// Makes the error with which every event now fails, up to the outermost.
    halt: Option<Box<dyn Fn() -> Error + Send + Sync>>,
}

impl Budget {
    #[inline]
    pub(crate) fn refill(&mut self, work: u64) {
        (self.left, self.refused_turns) = (work, 0);
    }

    /// Takes one unit, if there is one.
    #[inline]
    pub(crate) fn take(&mut self) -> bool {
        let is_spent;
        (self.left, is_spent) = self.left.overflowing_sub(1);
        if is_spent {
            cold_path();
            self.left = 0;
        }
        !is_spent
    }

    pub(crate) fn is_halted(&self) -> bool {
        self.halt.is_some()
    }

    #[inline]
    pub(crate) fn check(&self) -> Result {
        if self.halt.is_some() { Err(self.error()) } else { Ok(()) }
    }

    #[cold]
    fn error(&self) -> Box<Error> {
        self.halt.as_ref().expect("the dispatch is halted")().into()
    }

    /// Lifts any halt, and returns whether it was for passing a limit.
    pub(crate) fn resume(&mut self) -> bool {
        (self.halt.take())
            .is_some_and(|error| matches!(error(), Error::Work { .. } | Error::Backlog { .. }))
    }
}

impl<W: World> Engine<W> {
    /// Fails the dispatch with `error`, whatever its handlers return. The first halt stands.
    pub(crate) fn halt(&mut self, error: impl Fn() -> Error + Send + Sync + 'static) {
        self.budget.left = 0;
        self.budget.halt.get_or_insert_with(|| Box::new(error));
        self.scratch.needs_tidying = true;
    }

    /// The error that has halted the dispatch, if any has.
    pub(crate) fn check_halt(&self) -> core::result::Result<(), Error> {
        self.budget.halt.as_ref().map_or(Ok(()), |error| Err(error()))
    }

    /// Halts the dispatch, because the code that sends from `stack` found no work left.
    #[cold]
    pub(crate) fn run_out(&mut self, stack: &Stack<'_, W>) {
        if !self.budget.is_halted() {
            let (limit, chain) = (self.limits.work, self.chain(stack));
            self.halt(move || Error::Work { limit, chain: chain.clone() });
        }
    }

    /// Halts the dispatch if what waits to run has outgrown its limit.
    pub(crate) fn check_backlog(&mut self, stack: &Stack<'_, W>) {
        let (bytes, limit) = (self.scratch.deferred.bytes(), self.limits.backlog);
        if bytes + self.scratch.queue.bytes() > limit && !self.budget.is_halted() {
            let chain = self.chain(stack);
            self.halt(move || Error::Backlog { limit, chain: chain.clone() });
        }
    }

    /// Refuses a nested event that is too deep, or that comes after a halt.
    #[inline]
    pub(crate) fn admit(&mut self, stack: &Stack<'_, W>) -> Result {
        if stack.depth as usize > self.limits.nesting.max(1) || self.budget.is_halted() {
            return Err(self.refuse_event(stack));
        }
        Ok(())
    }

    #[cold]
    fn refuse_event(&mut self, stack: &Stack<'_, W>) -> Box<Error> {
        // A refusal is work too, or handlers that ignore it could retry for free.
        if !self.budget.take() {
            self.run_out(stack);
        }
        let too_deep = || Error::Nesting { limit: self.limits.nesting, chain: self.chain(stack) };
        Box::new(self.check_halt().err().unwrap_or_else(too_deep))
    }
}

/// `caller` is the running code, and `stack` that of its event.
impl<W: World> Engine<W> {
    #[inline(always)]
    pub(crate) fn spend(&mut self, caller: &Caller, stack: &Stack<'_, W>) -> Result {
        if self.budget.take() { Ok(()) } else { Err(self.out_of_work(caller, stack)) }
    }

    /// Pays for going through `count` tasks or targets again, which a loop could do for ever.
    pub(crate) fn spend_on_sorting(
        &mut self,
        caller: &Caller,
        stack: &Stack<'_, W>,
        count: usize,
    ) -> Result {
        (0..count / CHEAP_STEPS_PER_UNIT as usize).try_for_each(|_| self.spend(caller, stack))
    }

    #[cold]
    fn out_of_work(&mut self, caller: &Caller, stack: &Stack<'_, W>) -> Box<Error> {
        self.run_out(&stack.sent_by(caller));
        self.budget.error()
    }
}

impl<W: World> Frame<'_, W> {
    /// Spends one unit of work on behalf of the running code. Calling [`Engine::spend`] instead
    /// costs about 2 instructions each time.
    #[inline(always)]
    pub(crate) fn spend(&mut self) -> Result {
        if self.engine.budget.take() { Ok(()) } else { Err(self.out_of_work()) }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn out_of_work(&mut self) -> Box<Error> {
        self.engine.out_of_work(&self.progress.caller, self.stack)
    }

    pub(crate) fn spend_on_refusal(&mut self) -> Result {
        let refused = &mut self.engine.budget.refused_turns;
        *refused = refused.wrapping_add(1);
        if refused.is_multiple_of(CHEAP_STEPS_PER_UNIT) { self.spend() } else { Ok(()) }
    }
}
