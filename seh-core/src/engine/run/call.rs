//! The calls into the user's code, and rule 7: only a call spends `once`.

use core::hint::cold_path;
use core::mem;

use crate::chain::Site;
use crate::engine::{Closure, ErasedListener, Frame, FrameFlags, Result};
use crate::order::Position;
use crate::registry::{DataKey, Flags, HandlerRef, Status};
use crate::trace::Cause;
use crate::world::Sealed;
use crate::{AnyEvent, Cx, Error, World};

impl<W: World> Frame<'_, W> {
    /// Comes before every call. `queued_at` is where a callback was queued.
    #[inline(always)]
    pub(crate) fn begin_call(&mut self, event: &dyn AnyEvent, queued_at: Option<Site>) -> Result {
        self.spend()?;
        if self
            .progress
            .flags
            .intersects(FrameFlags::TRACED.union(FrameFlags::TAGGED).union(FrameFlags::THIS_CALL))
        {
            cold_path();
            self.begin_marked_call(event, queued_at);
        }
        Ok(())
    }

    #[inline(always)]
    fn begin_marked_call(&mut self, event: &dyn AnyEvent, queued_at: Option<Site>) {
        self.progress.flags.remove(FrameFlags::THIS_CALL);
        if self.is_traced() {
            self.trace_call(event, queued_at);
        }
        // The callee holds the event, so `cx.has_tag` cannot read its fields.
        if self.progress.flags.contains(FrameFlags::TAGGED) {
            let fingerprints = &mut self.engine.scratch.fingerprints;
            fingerprints.truncate(self.progress.base.fingerprints as usize);
            event.erased_fingerprints(fingerprints);
        }
    }

    /// Comes after every call, which returned `result`.
    #[inline(always)]
    pub(crate) fn end_call(&mut self, event: &dyn AnyEvent, result: Result) -> Result {
        if self.is_traced() {
            cold_path();
            self.trace_return(event);
        }
        if W::__SYNCS {
            W::__sync(Cx::<(), W>::new(&mut self.access()).scope(), Sealed(()));
        }
        result
    }

    #[inline(always)]
    pub(crate) fn call_inline(&mut self, event: &mut dyn AnyEvent, closure: &Closure<W>) -> Result {
        self.begin_call(event, None)?;
        self.progress.status.hear();
        let result = (**closure).call(event, self);
        self.end_call(event, result)
    }

    /// Calls the handler whose turn it is, whose code is in the data under `key`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn call_stored(
        &mut self,
        event: &mut dyn AnyEvent,
        key: DataKey,
        flags: Flags,
    ) -> Result {
        self.begin_call(event, None)?;
        self.progress.status.hear();
        let result = self.call_code(event, key, flags);
        self.end_call(event, result)
    }

    /// Whether each `only_if` of the live handler whose turn it is agrees. It must have one.
    #[inline(never)]
    pub(crate) fn passes_tests(&self, event: &dyn AnyEvent) -> bool {
        let turn = self.progress.turn();
        let data = self.engine.registry.data(turn.data);
        let code = || data.code.as_deref().or_else(|| self.stack.shared(turn.data));
        let listener = data.names.and_then(|_| code()?.listener());
        data.meets(turn.method, |conditions| {
            conditions.tests.iter().all(|test| test(listener, data.holder, event, self.world))
        })
    }

    /// Moves the code to the call stack for its call, so that the registry stays free to change.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call_code(&mut self, event: &mut dyn AnyEvent, key: DataKey, flags: Flags) -> Result {
        let data = self.engine.registry.data_mut(key);
        let holder = data.holder;
        let mut code = data.code.take();
        if code.is_none() {
            return self.call_again(holder, event);
        }
        let mut loan = Loan { code: &mut code, key, frame: self };
        loan.frame.spend_once(flags);
        let result =
            loan.code.as_mut().expect("it was just taken").call_mut(holder, event, loan.frame);
        // As dropping them would, but in line.
        loan.end();
        mem::forget(loan);
        mem::forget(code);
        result
    }

    /// Calls code that an outer call has, if both only read it.
    #[cold]
    fn call_again(&mut self, holder: Option<W::Target>, event: &mut dyn AnyEvent) -> Result {
        let HandlerRef { data: key, method, flags, .. } = *self.progress.turn();
        if let Some(code) = self.stack.shared(key)
            && !flags.contains(Flags::EXCLUSIVE)
        {
            self.spend_once(flags);
            return code.call(holder, event, self);
        }
        let names = self.engine.registry.data(key).names.expect("a closure only reads itself");
        Err(Error::Reentered { method: names.method(method), chain: self.chain() }.into())
    }

    #[inline(always)]
    fn spend_once(&mut self, flags: Flags) {
        if flags.contains(Flags::ONCE) {
            cold_path();
            self.engine.registry.end(self.progress.turn().slot, Status::Disconnected);
        }
    }

    /// Traces and pays for a turn that does not lead to a call.
    pub(crate) fn refuse(&mut self, position: Position, cause: Cause) -> Result {
        self.trace_not_run(position, cause);
        self.spend_on_refusal()
    }
}

/// Puts code back after its call, even one that panics. If the binding has ended meanwhile, the
/// code is dropped with the rest of it.
struct Loan<'f, 'a, W: World> {
    code: &'f mut Option<ErasedListener<W>>,
    key: DataKey,
    frame: &'f mut Frame<'a, W>,
}

impl<W: World> Loan<'_, '_, W> {
    #[inline(always)]
    fn end(&mut self) {
        let home = &mut self.frame.engine.registry.data_mut(self.key).code;
        debug_assert!(home.is_none());
        mem::forget(mem::replace(home, self.code.take()));
    }
}

impl<W: World> Drop for Loan<'_, '_, W> {
    #[inline(always)]
    fn drop(&mut self) {
        self.end();
    }
}
