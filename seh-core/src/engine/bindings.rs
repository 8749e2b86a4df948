//! Reads and changes bindings, from a handler, if there is a `stack`, or from outside.

use alloc::vec::Vec;

use crate::engine::code::listener::ListenerCode;
use crate::engine::{Engine, FrameFlags, Progress, Stack};
use crate::event::tag::ErasedTag;
use crate::registry::Slot;
use crate::{Binding, World};

type Within<'a, W> = Option<&'a Stack<'a, W>>;

/// Changing.
impl<W: World> Engine<W> {
    pub(crate) fn remove(&mut self, target: W::Target) {
        self.scratch.needs_tidying |= self.scratch.queue.remove(target);
        self.registry.remove(target);
    }

    pub(crate) fn copy(
        &mut self,
        stack: Within<'_, W>,
        binding: Binding,
        to: W::Target,
    ) -> Option<Binding> {
        let slot = self.registry.slot(binding)?;
        let lent = stack.map(|stack| stack.index);
        let running = self.code(stack, slot).map(ListenerCode::fork);
        let mut draft = self.registry.copy_of(slot, lent, running)?.moved_to(to);
        if draft.options.get().is_some_and(|it| it.setup.is_some() || it.key.is_some()) {
            let options = draft.options.make_mut();
            options.setup = None;
            options.key.take_if(|_| draft.target.is_none());
        }
        Some(self.registry.bind(draft))
    }

    pub(crate) fn transfer(
        &mut self,
        stack: Within<'_, W>,
        binding: Binding,
        to: W::Target,
    ) -> bool {
        let Some(slot) = self.registry.slot(binding) else { return false };
        if self.host.stamp != 0 {
            self.host.moved_to.push(to);
        }
        self.registry.transfer(slot, to, stack.map(|stack| stack.index));
        true
    }

    pub(crate) fn suspend(&mut self, binding: Binding) {
        self.registry
            .set_suspensions(binding, self.registry.suspensions(binding).saturating_add(1));
    }

    pub(crate) fn resume(&mut self, binding: Binding) {
        self.registry
            .set_suspensions(binding, self.registry.suspensions(binding).saturating_sub(1));
    }
}

/// Listeners.
impl<W: World> Engine<W> {
    /// A binding's code, unless it is inline or in a `&mut self` call.
    fn code<'a>(&'a self, stack: Within<'a, W>, slot: Slot) -> Option<&'a dyn ListenerCode<W>> {
        let key = self.registry.entry(slot).data()?;
        self.registry.data(key).code.as_deref().or_else(|| stack?.shared(key))
    }

    fn listener_in<'a, L: 'static>(&'a self, stack: Within<'a, W>, slot: Slot) -> Option<&'a L> {
        self.code(stack, slot)?.listener()?.downcast_ref()
    }

    pub(crate) fn listener<'a, L: 'static>(
        &'a self,
        stack: Within<'a, W>,
        binding: Binding,
    ) -> Option<&'a L> {
        self.listener_in(stack, self.registry.slot(binding)?)
    }

    pub(crate) fn listener_mut<L: 'static>(&mut self, binding: Binding) -> Option<&mut L> {
        let key = self.registry.entry(self.registry.slot(binding)?).data()?;
        self.registry.data_mut(key).code.as_mut()?.listener_mut()?.downcast_mut()
    }

    pub(crate) fn listeners<'a, L: 'static>(
        &'a self,
        stack: Within<'a, W>,
        holder: W::Target,
    ) -> impl Iterator<Item = (Binding, &'a L)> {
        let tied = self.registry.tied_to(holder).into_iter();
        tied.filter(move |&slot| self.registry.holder(slot) == Some(holder)).filter_map(
            move |slot| Some((self.registry.entry(slot).id, self.listener_in(stack, slot)?)),
        )
    }

    pub(crate) fn all_listeners<'a, L: 'static>(
        &'a self,
        stack: Within<'a, W>,
    ) -> impl Iterator<Item = (Binding, W::Target, &'a L)> {
        let found = self.registry.unordered().filter_map(|slot| {
            let listener = self.listener_in(stack, slot)?;
            Some((self.registry.entry(slot).id, self.registry.holder(slot)?, listener))
        });
        let mut found: Vec<_> = found.collect();
        found.sort_unstable_by_key(|&(binding, ..)| binding);
        found.into_iter()
    }
}

/// The code that is running in `event`.
impl<W: World> Engine<W> {
    pub(crate) fn running_binding(&self, event: &Progress<W::Target>) -> Option<Binding> {
        Some(self.registry.entry(event.caller.origin.turn()?.slot).id)
    }

    pub(crate) fn running_target(&self, event: &Progress<W::Target>) -> Option<W::Target> {
        self.registry.target(event.caller.origin.turn()?)
    }

    pub(crate) fn running_holder(&self, event: &Progress<W::Target>) -> Option<W::Target> {
        self.registry.holder(event.caller.origin.turn()?.slot)
    }

    /// Whether a field of `event` held `tag` when that code was called.
    pub(crate) fn has_tag_field(&self, event: &Progress<W::Target>, tag: &impl ErasedTag) -> bool {
        let own = || &self.scratch.fingerprints[event.base.fingerprints as usize..];
        event.flags.contains(FrameFlags::TAGGED) && own().contains(&tag.fingerprint())
    }
}
