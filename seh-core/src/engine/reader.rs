//! Reads bindings and listeners, as the running code must see them.

use alloc::vec::Vec;

use super::code::listener::ListenerCode;
use super::{Engine, Registry, Stack, Tables};
use crate::registry::{DataKey, Slot};
use crate::{Binding, BindingInfo, EventInfo, Limits, World};

/// The registry, and the calls in progress, which may have taken listeners out of it.
pub(crate) struct Reader<'a, W: World> {
    pub(crate) registry: &'a Registry<W>,
    pub(crate) limits: &'a Limits,
    pub(crate) stack: Option<&'a Stack<'a, W>>,
    pub(crate) spent: Spent<'a>,
}

/// The `once` bindings that queries in flight have called. They count as ended until then.
#[derive(Clone, Copy)]
pub(crate) struct Spent<'a> {
    /// Sorted, and empty only if there are none at all.
    bindings: &'a [Binding],
    outer: Option<&'a Self>,
}

impl<'a> Spent<'a> {
    pub(crate) const NONE: Self = Self { bindings: &[], outer: None };

    /// These, and the sorted `bindings` of one more query.
    #[inline]
    pub(crate) fn and(&'a self, bindings: &'a [Binding]) -> Self {
        if bindings.is_empty() { *self } else { Self { bindings, outer: Some(self) } }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.bindings.is_empty()
    }

    pub(crate) fn contains(&self, binding: Binding) -> bool {
        let mut queries = core::iter::successors(Some(self), |spent| spent.outer);
        queries.any(|spent| spent.bindings.binary_search(&binding).is_ok())
    }
}

/// Gives a listener as its own type, or as a trait that it exposes.
type View<W, T> = fn(&dyn ListenerCode<W>) -> Option<&T>;

/// Bindings.
impl<'a, W: World> Reader<'a, W> {
    #[inline]
    pub(crate) fn new(engine: &'a Engine<W>, stack: Option<&'a Stack<'a, W>>) -> Self {
        Self { registry: &engine.registry, limits: &engine.limits, stack, spent: Spent::NONE }
    }

    fn slot(self, binding: Binding) -> Option<Slot> {
        self.registry.slot(binding).filter(|_| !self.spent.contains(binding))
    }

    pub(crate) fn is_bound(self, binding: Binding) -> bool {
        self.slot(binding).is_some()
    }

    pub(crate) fn is_suspended(self, binding: Binding) -> bool {
        self.registry.suspensions(binding) > 0
    }

    pub(crate) fn keyed(self, target: Option<W::Target>, key: &str) -> Option<Binding> {
        self.registry.keyed(target, key).filter(|&binding| !self.spent.contains(binding))
    }

    pub(crate) fn named(self, name: &str) -> Option<Binding> {
        self.registry.named(name).find(|&binding| !self.spent.contains(binding))
    }

    pub(crate) fn bindings(self, target: Option<W::Target>) -> Vec<BindingInfo<W::Target>> {
        self.describe(self.registry.bound_on(target))
    }

    pub(crate) fn all_bindings(self) -> Vec<BindingInfo<W::Target>> {
        self.describe(self.registry.all())
    }

    fn describe(self, slots: Vec<Slot>) -> Vec<BindingInfo<W::Target>> {
        let infos = slots.into_iter().map(|slot| self.registry.info(slot));
        infos.filter(|info| !self.spent.contains(info.binding)).collect()
    }

    pub(crate) fn has_handlers(self, event: &EventInfo) -> bool {
        let index = self.stack.map_or_else(|| self.registry.index(), |stack| stack.index);
        let mut tables = Tables::<W>::new();
        for index in [index].into_iter().chain(self.registry.added()) {
            if event.declared.is_query {
                tables.find_typed(index, event)
            } else {
                tables.find(index, event)
            }
        }
        tables.has_handlers()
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

    fn listener_in<T: ?Sized>(self, slot: Slot, view: View<W, T>) -> Option<(Binding, &'a T)> {
        let (binding, listener) = (self.registry.entry(slot).id, view(self.code(slot)?)?);
        (!self.spent.contains(binding)).then_some((binding, listener))
    }

    pub(crate) fn listener<T: ?Sized>(self, binding: Binding, view: View<W, T>) -> Option<&'a T> {
        view(self.code(self.slot(binding)?)?)
    }

    pub(crate) fn listeners<T: ?Sized + 'a>(
        self,
        holder: W::Target,
        view: View<W, T>,
    ) -> impl Iterator<Item = (Binding, &'a T)> {
        let tied = self.registry.tied_to(holder).into_iter();
        tied.filter(move |&slot| self.registry.holder(slot) == Some(holder))
            .filter_map(move |slot| self.listener_in(slot, view))
    }

    pub(crate) fn all_listeners<T: ?Sized + 'a>(
        self,
        view: View<W, T>,
    ) -> impl Iterator<Item = (Binding, W::Target, &'a T)> {
        let found = self.registry.unordered().filter_map(|slot| {
            let (binding, listener) = self.listener_in(slot, view)?;
            Some((binding, self.registry.holder(slot)?, listener))
        });
        let mut found: Vec<_> = found.collect();
        found.sort_unstable_by_key(|&(binding, ..)| binding);
        found.into_iter()
    }
}

impl<W: World> Engine<W> {
    /// A binding's code, unless it is an inline closure or any call has it.
    pub(crate) fn code_mut(&mut self, binding: Binding) -> Option<&mut dyn ListenerCode<W>> {
        let key = self.registry.entry(self.registry.slot(binding)?).data()?;
        self.registry.data_mut(key).code.as_deref_mut()
    }
}

impl<W: World> Clone for Reader<'_, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<W: World> Copy for Reader<'_, W> {}
