//! Reads bindings and listeners, as the running code must see them.

use alloc::vec::Vec;
use core::any::Any;

use super::code::listener::ListenerCode;
use super::{Engine, Registry, Stack};
use crate::registry::{DataKey, Slot};
use crate::{Binding, BindingInfo, World};

/// The registry, and the calls in progress, which may have taken listeners out of it.
pub(crate) struct Reader<'a, W: World> {
    pub(crate) registry: &'a Registry<W>,
    pub(crate) stack: Option<&'a Stack<'a, W>>,
}

/// Bindings.
impl<'a, W: World> Reader<'a, W> {
    #[inline]
    pub(crate) fn new(engine: &'a Engine<W>, stack: Option<&'a Stack<'a, W>>) -> Self {
        Self { registry: &engine.registry, stack }
    }

    pub(crate) fn is_bound(self, binding: Binding) -> bool {
        self.registry.slot(binding).is_some()
    }

    pub(crate) fn is_suspended(self, binding: Binding) -> bool {
        self.registry.suspensions(binding) > 0
    }

    pub(crate) fn keyed(self, target: Option<W::Target>, key: &str) -> Option<Binding> {
        self.registry.keyed(target, key)
    }

    pub(crate) fn named(self, name: &str) -> Option<Binding> {
        self.registry.named(name).next()
    }

    pub(crate) fn bindings(self, target: Option<W::Target>) -> Vec<BindingInfo<W::Target>> {
        self.describe(self.registry.bound_on(target))
    }

    pub(crate) fn all_bindings(self) -> Vec<BindingInfo<W::Target>> {
        self.describe(self.registry.all())
    }

    fn describe(self, slots: Vec<Slot>) -> Vec<BindingInfo<W::Target>> {
        slots.into_iter().map(|slot| self.registry.info(slot)).collect()
    }
}

/// Listeners.
impl<'a, W: World> Reader<'a, W> {
    /// The code that is stored under `key`, unless a `&mut self` call has it.
    #[inline]
    pub(crate) fn stored_code(&self, key: DataKey) -> Option<&'a dyn ListenerCode<W>> {
        self.registry.data(key).code.as_deref().or_else(|| self.stack?.shared(key))
    }

    /// A binding's code, unless it is an inline closure or a `&mut self` call has it.
    pub(crate) fn code(&self, slot: Slot) -> Option<&'a dyn ListenerCode<W>> {
        self.stored_code(self.registry.entry(slot).data()?)
    }

    fn listener_in<L: Any>(self, slot: Slot) -> Option<&'a L> {
        self.code(slot)?.listener()?.downcast_ref()
    }

    pub(crate) fn listener<L: Any>(self, binding: Binding) -> Option<&'a L> {
        self.listener_in(self.registry.slot(binding)?)
    }

    pub(crate) fn listeners<L: Any>(
        self,
        holder: W::Target,
    ) -> impl Iterator<Item = (Binding, &'a L)> {
        let tied = self.registry.tied_to(holder).into_iter();
        tied.filter(move |&slot| self.registry.holder(slot) == Some(holder))
            .filter_map(move |slot| Some((self.registry.entry(slot).id, self.listener_in(slot)?)))
    }

    pub(crate) fn all_listeners<L: Any>(self) -> impl Iterator<Item = (Binding, W::Target, &'a L)> {
        let found = self.registry.unordered().filter_map(|slot| {
            let listener = self.listener_in(slot)?;
            Some((self.registry.entry(slot).id, self.registry.holder(slot)?, listener))
        });
        let mut found: Vec<_> = found.collect();
        found.sort_unstable_by_key(|&(binding, ..)| binding);
        found.into_iter()
    }
}

impl<W: World> Engine<W> {
    pub(crate) fn listener_mut<L: Any>(&mut self, binding: Binding) -> Option<&mut L> {
        let key = self.registry.entry(self.registry.slot(binding)?).data()?;
        self.registry.data_mut(key).code.as_mut()?.listener_mut()?.downcast_mut()
    }
}

impl<W: World> Clone for Reader<'_, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<W: World> Copy for Reader<'_, W> {}
