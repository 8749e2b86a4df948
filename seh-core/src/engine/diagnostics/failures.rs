//! A handler's error: whether the world recovers from it, and if not, which code is to blame.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::ptr;

use crate::engine::Result;
use crate::engine::state::frame::Frame;
use crate::engine::state::timeline::Time;
use crate::error::BoxError;
use crate::hash::hash;
use crate::registry::HandlerRef;
use crate::{Chain, Error, Failure, Recovery, World};

const FAILURES_KEPT: usize = 16;

/// The latest calls in this dispatch that returned a handler's error, oldest first.
pub(crate) type Failures = VecDeque<FailedCall>;

pub(crate) struct FailedCall {
    /// A hash of the error's address and vtable.
    error: u64,
    call: Time,
    depth: u32,
    chain: Chain,
}

impl<W: World> Frame<'_, W> {
    /// Takes the error that the running code returned. The world is asked about a binding's own.
    #[cold]
    pub(crate) fn recover_or_blame(&mut self, error: BoxError) -> Result {
        let (registry, caller) = (&self.engine.registry, &self.progress.caller);
        let is_own = !error.is::<Error>() && !self.engine.budget.is_halted();
        let Some(&HandlerRef { slot, .. }) = caller.origin.handler().filter(|_| is_own) else {
            return Err(self.blame(error));
        };
        let (binding, holder) = (registry.entry(slot).id, registry.holder(slot));
        let (key, setup) =
            registry.options(slot).map(|it| (it.key.clone(), it.setup.clone())).unwrap_or_default();
        let failure = Failure { error, binding, holder, key, setup, event: caller.event };
        let recovery = self.world.answer_failure(&failure);
        if recovery == Recovery::Fail {
            return Err(self.blame(failure.error));
        }
        self.engine.tracer.record(|recorder| recorder.recovered(&failure.error, recovery));
        self.engine.disconnect(Some(binding).filter(|_| recovery == Recovery::Disconnect));
        Ok(())
    }

    /// A handler's error sets `last_failure`, however often it has been passed on.
    fn blame(&mut self, error: BoxError) -> Box<Error> {
        let is_passed_on = error.is::<Error>();
        let error = Error::recover(error);
        if let Error::Handler(cause) = &*error {
            let first = if is_passed_on { self.first_to_return(cause) } else { None };
            let chain = first.unwrap_or_else(|| self.chain());
            self.engine.last_failure = Some(chain.clone());

            let (scratch, call) = (&mut self.engine.scratch, self.progress.call);
            if scratch.failures.len() == FAILURES_KEPT {
                scratch.failures.pop_front();
            }
            let (error, depth) = (identity(cause), self.stack.depth);
            scratch.failures.push_back(FailedCall { error, call, depth, chain });
            scratch.needs_cleanup = true;
        }
        error
    }

    /// The chain of the code that `error` came from, if that is certain.
    fn first_to_return(&self, error: &BoxError) -> Option<Chain> {
        let failures = self.engine.scratch.failures.iter().rev();
        let mut matching = failures.filter(|failed| failed.error == identity(error));
        if size_of_val(&**error) > 0 {
            return Some(matching.next()?.chain.clone());
        }
        // All errors of one zero-sized type have the same address. So look only at the events that
        // the running call sent, and give up if the error could be from either of two.
        let (call, depth) = (self.progress.call, self.stack.depth);
        let mut received = matching.filter(|it| it.call > call && it.depth == depth + 1);
        let chain = &received.next()?.chain;
        received.all(|other| other.chain.is_identical_to(chain)).then(|| chain.clone())
    }
}

fn identity(error: &BoxError) -> u64 {
    hash(ptr::from_ref(&**error))
}
