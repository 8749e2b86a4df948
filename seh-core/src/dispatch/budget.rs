//! Counts work and depth, so that an endless loop ends in an error.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::hint::cold_path;

use super::{Flight, Nest, Scratch};
use crate::chain::Link;
use crate::error::BoxError;
use crate::{Chain, Error, Hub, Result, World};

/// The work that the outermost dispatch may still do.
#[derive(Default)]
pub(super) struct Budget {
    left: u64,
    /// Once set, every event fails until the outermost one has.
    overrun: Option<Overrun>,
}

#[derive(Clone)]
enum Overrun {
    Work(u64, Chain),
    Backlog(usize, Chain),
}

impl Overrun {
    #[cold]
    fn error(&self) -> BoxError {
        match self.clone() {
            Self::Work(limit, chain) => Error::Work { limit, chain }.into(),
            Self::Backlog(limit, chain) => Error::Backlog { limit, chain }.into(),
        }
    }
}

impl Budget {
    #[inline]
    pub(super) fn refill(&mut self, work: u64) {
        self.left = work;
    }

    #[inline]
    pub(super) fn left(&self) -> u64 {
        self.left
    }

    /// Takes one unit, if there is one.
    #[inline]
    pub(super) fn take(&mut self) -> bool {
        // Subtracting first makes this one instruction.
        let spent;
        (self.left, spent) = self.left.overflowing_sub(1);
        if spent {
            cold_path();
            self.left = 0;
        }
        !spent
    }

    #[inline]
    pub(super) fn is_overrun(&self) -> bool {
        self.overrun.is_some()
    }

    fn end(&mut self, overrun: Overrun) {
        self.left = 0;
        self.overrun = Some(overrun);
    }

    #[inline]
    pub(super) fn check(&self) -> Result {
        self.overrun.as_ref().map_or(Ok(()), |overrun| Err(overrun.error()))
    }
}

impl<W: World> Hub<W> {
    /// What led to `nest`.
    pub(super) fn chain(&self, nest: &Nest<'_, W>) -> Chain {
        let in_flight = |link: &Link| nest.senders().any(|sender| sender == *link);
        let deferrers = self.scratch.backlog.recent_senders().rev().filter(|link| !in_flight(link));
        let mut links = Vec::with_capacity(nest.depth);
        nest.senders().chain(deferrers).for_each(|link| links.push(link));
        links.reverse();
        Chain(Arc::new(links))
    }

    /// Records that the code that `nest` is inside found no work left.
    #[cold]
    pub(super) fn run_out(&mut self, nest: &Nest<'_, W>) {
        if !self.scratch.budget.is_overrun() {
            self.scratch.budget.end(Overrun::Work(self.limits.work, self.chain(nest)));
        }
    }

    /// [`run_out`](Self::run_out), and the error that ends the dispatch.
    pub(super) fn out_of_work(&mut self, nest: &Nest<'_, W>) -> BoxError {
        self.run_out(nest);
        self.scratch.budget.check().expect_err("the budget is overrun")
    }

    /// Ends the dispatch if what waits to run has outgrown its limit.
    pub(super) fn check_backlog(&mut self, nest: &Nest<'_, W>) {
        let Scratch { backlog, queue, budget, .. } = &self.scratch;
        if backlog.bytes() + queue.bytes() > self.limits.backlog && !budget.is_overrun() {
            self.scratch.budget.end(Overrun::Backlog(self.limits.backlog, self.chain(nest)));
        }
    }

    /// Refuses a nested event that is too deep, or that comes after the budget was spent.
    #[inline]
    pub(super) fn admit(&mut self, nest: &Nest<'_, W>) -> Result {
        if nest.depth > self.limits.nesting {
            self.refuse(nest)
        } else {
            self.scratch.budget.check()
        }
    }

    #[cold]
    fn refuse(&mut self, nest: &Nest<'_, W>) -> Result {
        // A refusal is work too, or handlers that ignore it could retry for free.
        if !self.scratch.budget.take() {
            self.run_out(nest);
        }
        self.scratch.budget.check()?;
        Err(Error::Nesting { limit: self.limits.nesting, chain: self.chain(nest) }.into())
    }
}

impl<W: World> Flight<'_, W> {
    /// Spends one unit of work on behalf of the running code.
    #[inline(always)]
    pub(super) fn spend(&mut self) -> Result {
        if self.hub.scratch.budget.take() { Ok(()) } else { Err(self.out_of_work()) }
    }

    #[cold]
    #[inline(never)]
    fn out_of_work(&mut self) -> BoxError {
        self.hub.out_of_work(&self.hub.inside(&self.nest, &self.progress))
    }
}
