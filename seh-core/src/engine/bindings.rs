//! Changes bindings: from a handler, if there is a `stack`, or else from outside.

use super::code::listener::ListenerCode;
use super::{Engine, NewBinding, Reader, Stack};
use crate::registry::Status;
use crate::{Binding, World};

impl<W: World> Engine<W> {
    pub(crate) fn bind(&mut self, new: NewBinding<W>) -> Binding {
        self.registry.bind(new)
    }

    pub(crate) fn disconnect(&mut self, binding: Option<Binding>) {
        if let Some(slot) = binding.and_then(|binding| self.registry.slot(binding)) {
            self.registry.end(slot, Status::Disconnected);
            self.registry.compact_if_sparse();
        }
    }

    /// Ends all that is bound on or owned by `target`.
    pub(crate) fn remove(&mut self, target: W::Target) {
        if self.scratch.queue.has_callbacks() {
            self.scratch.timeline.note_removal(target);
            self.scratch.needs_cleanup = true;
        }
        for slot in self.registry.tied_to(target) {
            self.registry.end(slot, Status::Removed);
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
        Some(self.bind(new))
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
        self.registry.transfer(slot, to, stack.map(|stack| stack.index));
        self.registry.compact_if_sparse();
        true
    }

    pub(crate) fn suspend(&mut self, binding: Binding) {
        let count = self.registry.suspensions(binding).saturating_add(1);
        self.registry.set_suspensions(binding, count);
    }

    pub(crate) fn resume(&mut self, binding: Binding) {
        let count = self.registry.suspensions(binding).saturating_sub(1);
        self.registry.set_suspensions(binding, count);
    }
}
