//! Changes bindings: from a handler, if there is a `stack`, or else from outside.

use super::code::listener::ListenerCode;
use super::{Engine, NewBinding, Reader, Stack};
use crate::registry::{Slot, Status};
use crate::trace::Change;
use crate::{Binding, World};

impl<W: World> Engine<W> {
    #[inline]
    pub(crate) fn bind(&mut self, new: NewBinding<W>) -> Binding {
        self.trace_binding(Change::Ended, |it| it.slot(it.keyed(new.target, new.options.key()?)?));
        let binding = self.registry.bind(new);
        self.trace_binding(Change::Bound, |registry| registry.slot(binding));
        binding
    }

    pub(crate) fn disconnect(&mut self, binding: Option<Binding>) {
        if let Some(slot) = binding.and_then(|binding| self.registry.slot(binding)) {
            self.end(slot, Status::Disconnected);
            self.registry.compact_if_sparse();
        }
    }

    pub(super) fn end(&mut self, slot: Slot, status: Status) {
        self.trace_binding(Change::Ended, |_| Some(slot));
        self.registry.end(slot, status);
    }

    /// Ends all that is bound on or owned by `target`.
    pub(crate) fn remove(&mut self, target: W::Target) {
        if self.scratch.queue.has_callbacks() {
            self.scratch.timeline.note_removal(target);
            self.scratch.needs_cleanup = true;
        }
        for slot in self.registry.tied_to(target) {
            self.end(slot, Status::Removed);
        }
        self.registry.compact_if_sparse();
    }

    pub(crate) fn copy(
        &mut self,
        stack: Option<&Stack<'_, W>>,
        binding: Binding,
        to: W::Target,
    ) -> Option<Binding> {
        let slot = self.registry.slot(binding)?;
        let code = Reader::new(self, stack).code(slot).map(ListenerCode::fork);
        let mut new = self.registry.copy_of(slot, stack.map(|it| it.index), code)?.moved_to(to);
        if new.options.get().is_some_and(|it| it.setup.is_some() || it.key.is_some()) {
            let options = new.options.make_mut();
            options.setup = None;
            options.key.take_if(|_| new.target.is_none());
        }
        Some(self.bind(new.with_present_hooks().unwrap_or_else(|why| panic!("{why}"))))
    }

    pub(crate) fn transfer(
        &mut self,
        stack: Option<&Stack<'_, W>>,
        binding: Binding,
        to: W::Target,
    ) -> bool {
        let Some(slot) = self.registry.slot(binding) else { return false };
        self.host.note_transfer(to);
        if self.registry.is_lent() {
            self.scratch.timeline.note_transfer(binding);
        }
        self.trace_binding(Change::Ended, |registry| registry.rival_at(slot, to));
        self.registry.transfer(slot, to, stack.map(|stack| stack.index));
        self.trace_binding(Change::Transferred, |registry| registry.slot(binding));
        self.registry.compact_if_sparse();
        true
    }

    pub(crate) fn suspend(&mut self, binding: Binding) {
        let count = self.registry.suspensions(binding).saturating_add(1);
        self.trace_binding(Change::Suspended, |registry| registry.slot(binding));
        self.registry.set_suspensions(binding, count);
    }

    pub(crate) fn resume(&mut self, binding: Binding) {
        let Some(count) = self.registry.suspensions(binding).checked_sub(1) else { return };
        self.trace_binding(Change::Resumed, |it| it.slot(binding).filter(|_| count == 0));
        self.registry.set_suspensions(binding, count);
    }
}
