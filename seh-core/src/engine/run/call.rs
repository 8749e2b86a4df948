//! The calls into the user's code, and rule 7: only a call spends `once`.

use core::hint::cold_path;

use crate::chain::Site;
use crate::engine::state::budget::CHEAP_STEPS_PER_UNIT;
use crate::engine::state::frame::Frame;
use crate::engine::{Closure, ErasedListener, Reader, Result};
use crate::registry::{DataKey, Flags, Status};
use crate::trace::Cause;
use crate::{AnyEvent, World};

impl<W: World> Frame<'_, W> {
    /// Comes before every call. `queued_at` is where a callback was queued.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_call(&mut self, event: &dyn AnyEvent, queued_at: Option<Site>) -> Result {
        self.spend(1)?;
        self.progress.call = self.engine.scratch.timeline.tick();
        if self.progress.is_inspected {
            cold_path();
            self.inspect_call(event, queued_at)?;
        }
        Ok(())
    }

    #[inline]
    fn inspect_call(&mut self, event: &dyn AnyEvent, queued_at: Option<Site>) -> Result {
        // The callee holds the event, so `cx.has_tag` cannot read its fields.
        if self.progress.caller.event.has_tag_fields {
            let (fingerprints, base) =
                (&mut self.engine.scratch.fingerprints, self.progress.base.fingerprints);
            fingerprints.truncate(base);
            event.erased_fingerprints(fingerprints);
            let count = fingerprints.len() - base;
            self.spend(count / CHEAP_STEPS_PER_UNIT)?;
        }
        self.trace_call(event, queued_at);
        Ok(())
    }

    /// Comes after every call, which returned `result`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn end_call(&mut self, event: &dyn AnyEvent, result: crate::Result) -> Result {
        let result = result.or_else(|error| self.recover_or_blame(error));
        if self.progress.is_inspected {
            self.trace_return(event);
        }
        self.sync_host();
        result
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn call_inline(&mut self, event: &mut dyn AnyEvent, closure: &Closure<W>) -> Result {
        self.begin_call(event, None)?;
        self.progress.status.hear();
        let result = closure(event, self, self.stack);
        self.end_call(event, result)
    }

    /// Whether an option denies the handler its call. If so, that is traced and paid for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn skips_call(&mut self, event: &dyn AnyEvent) -> Result<bool> {
        if !self.progress.handler().flags.intersects(Flags::CHECKED_AT_CALL) {
            return Ok(false);
        }
        self.skip_for(self.skip_call_reason(event))
    }

    #[inline(never)]
    fn skip_call_reason(&self, event: &dyn AnyEvent) -> Option<Cause> {
        let reader = Reader::new(self.engine, Some(self.stack));
        self.checked(event).skip_call_reason(self.progress.handler(), reader, self.world)
    }

    /// Calls a handler whose code is in the registry. The code moves to the call stack for its
    /// call, so that the handler is free to change the registry.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn call_stored(&mut self, event: &mut dyn AnyEvent) -> Result {
        let handler = *self.progress.handler();
        self.begin_call(event, None)?;
        self.progress.status.hear();
        let data = self.engine.registry.data_mut(handler.data);
        let (holder, mut code) = (data.holder, data.code.take());
        let result = if code.is_some() {
            CodeLoan { code: &mut code, key: handler.data, frame: self }.call(
                event,
                holder,
                handler.flags,
            )
        } else {
            self.call_again(event, holder)
        };
        self.end_call(event, result)
    }

    /// Calls code that an outer call has taken, if both calls only read it.
    #[cold]
    fn call_again(&mut self, event: &mut dyn AnyEvent, holder: Option<W::Target>) -> crate::Result {
        let handler = *self.progress.handler();
        if let Some(code) = self.stack.shared(handler.data)
            && !handler.flags.contains(Flags::EXCLUSIVE)
        {
            self.spend_once(handler.flags);
            return code.call(holder, event, self);
        }
        Err(self.engine.reentered(&handler, &self.stack.sent_by(&self.progress.caller)))
    }

    #[inline]
    fn spend_once(&mut self, flags: Flags) {
        if flags.contains(Flags::ONCE) {
            self.engine.end(self.progress.handler().slot, Status::Disconnected);
        }
    }
}

/// Code that is out of the registry for a call. It goes back even after a panic. If its binding has
/// ended meanwhile, the code is dropped with the rest of the binding.
struct CodeLoan<'f, 'a, W: World> {
    code: &'f mut Option<ErasedListener<W>>,
    key: DataKey,
    frame: &'f mut Frame<'a, W>,
}

impl<W: World> CodeLoan<'_, '_, W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call(
        &mut self,
        event: &mut dyn AnyEvent,
        holder: Option<W::Target>,
        flags: Flags,
    ) -> crate::Result {
        let Self { code: Some(code), frame, .. } = self else { unreachable!("it was just taken") };
        frame.spend_once(flags);
        if flags.contains(Flags::EXCLUSIVE) {
            code.call_mut(holder, event, frame)
        } else {
            code.call(holder, event, frame)
        }
    }
}

impl<W: World> Drop for CodeLoan<'_, '_, W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        if let home @ None = &mut self.frame.engine.registry.data_mut(self.key).code {
            *home = self.code.take();
        }
    }
}
