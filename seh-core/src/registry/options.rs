//! The options that a binding was made with.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::fmt;

use smallvec::SmallVec;

use super::{Flags, HandlerSpec};
use crate::order::constraints::Side;
use crate::{AnyEvent, Filter, Subject, World};

/// An `only_if`. It is given the listener, unless that is in a `&mut self` call, and the holder.
pub(crate) type Test<W> = Arc<
    dyn Fn(Option<&dyn Any>, Option<<W as World>::Target>, &dyn AnyEvent, &W) -> bool + Send + Sync,
>;

/// What `before` or `after` names.
#[derive(Clone)]
pub(crate) enum HandlerName {
    /// A key or a set-up name.
    Text(Arc<str>),
    Listener(TypeId),
}

/// The options that are code. A load takes these from the program, and the others from the save.
pub(crate) struct Conditions<W: World> {
    pub(crate) filter: Option<Filter>,
    pub(crate) tests: Vec<Test<W>>,
    pub(crate) holder_is: Option<Test<W>>,
    pub(crate) unless_aborted: bool,
    pub(crate) constraints: Vec<(Side, HandlerName)>,
}

impl<W: World> Conditions<W> {
    pub(crate) const NONE: Self = Self {
        filter: None,
        tests: Vec::new(),
        holder_is: None,
        unless_aborted: false,
        constraints: Vec::new(),
    };

    pub(crate) fn add_filter(&mut self, filter: Filter) {
        self.filter = Some(match self.filter.take() {
            Some(earlier) => earlier & filter,
            None => filter,
        });
    }

    pub(crate) fn add_test<E: Subject + ?Sized>(
        &mut self,
        test: impl Fn(Option<&dyn Any>, Option<W::Target>, &E, &W) -> bool + Send + Sync + 'static,
    ) {
        self.tests.push(Arc::new(move |listener, holder, event, world| {
            test(listener, holder, E::__select(event), world)
        }));
    }

    #[inline]
    pub(crate) fn flags(&self) -> Flags {
        let mut flags = Flags::empty();
        flags.set(Flags::FILTERED, self.filter.is_some());
        flags.set(Flags::TESTED, !self.tests.is_empty() || self.holder_is.is_some());
        flags.set(Flags::UNLESS_ABORTED, self.unless_aborted);
        flags.set(Flags::CONSTRAINED, !self.constraints.is_empty());
        flags
    }
}

impl<W: World> Clone for Conditions<W> {
    fn clone(&self) -> Self {
        Self {
            filter: self.filter.clone(),
            tests: self.tests.clone(),
            holder_is: self.holder_is.clone(),
            unless_aborted: self.unless_aborted,
            constraints: self.constraints.clone(),
        }
    }
}

impl<W: World> fmt::Debug for Conditions<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Conditions").field("filter", &self.filter).finish_non_exhaustive()
    }
}

/// All that a [`Binder`](crate::Binder) was told, but for the target and the priority.
pub(crate) struct BindOptions<W: World> {
    /// Any of `ONCE`, `DIRECT` and `FALLBACK`.
    pub(crate) flags: Flags,
    pub(crate) source: Option<W::Target>,
    /// One may repeat, so that replacing the last never loses another.
    pub(crate) owners: SmallVec<[W::Target; 2]>,
    pub(crate) key: Option<Arc<str>>,
    pub(crate) setup: Option<Arc<str>>,
    pub(crate) conditions: Conditions<W>,
    /// What each of a listener's methods adds to `conditions`, up to the last that adds any.
    pub(crate) method_conditions: Vec<Conditions<W>>,
}

/// A binding's options. Most have none, and so allocate nothing for them. Forks share them.
pub(crate) struct SharedOptions<W: World>(Option<Arc<BindOptions<W>>>);

impl<W: World> SharedOptions<W> {
    pub(crate) const NONE: Self = Self(None);

    pub(crate) fn get(&self) -> Option<&BindOptions<W>> {
        self.0.as_deref()
    }

    pub(crate) fn make_mut(&mut self) -> &mut BindOptions<W> {
        Arc::make_mut(self.0.get_or_insert_default())
    }

    pub(crate) fn key(&self) -> Option<&Arc<str>> {
        self.get()?.key.as_ref()
    }

    /// The key, or else the set-up name.
    pub(crate) fn name(&self) -> Option<&Arc<str>> {
        self.key().or(self.get()?.setup.as_ref())
    }

    /// The holder of a binding on `target` with these options.
    pub(crate) fn holder(&self, target: Option<W::Target>) -> Option<W::Target> {
        target.or_else(|| self.get()?.owners.last().copied())
    }
}

impl<W: World> Clone for SharedOptions<W> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<W: World> BindOptions<W> {
    /// Makes `owner` the last owner.
    pub(crate) fn add_owner(&mut self, owner: W::Target) {
        self.owners.push(owner);
    }

    pub(super) fn replace_last_owner(&mut self, owner: W::Target) {
        self.owners.pop();
        self.add_owner(owner);
    }

    /// The memory that the options take, apart from their filters and tests.
    pub(super) fn bytes(&self) -> usize {
        let names = self.key.iter().chain(&self.setup).map(|name| name.len()).sum::<usize>();
        let lists = size_of_val(&self.owners[..]) + size_of_val(&self.method_conditions[..]);
        size_of::<Self>() + names + lists
    }

    /// Adds these options to a handler's own.
    pub(super) fn apply(&self, mut spec: HandlerSpec) -> HandlerSpec {
        spec.flags |= self.flags | self.conditions.flags();
        spec.flags.set(Flags::SOURCED, self.source.is_some());
        spec
    }
}

impl<W: World> Default for BindOptions<W> {
    fn default() -> Self {
        Self {
            flags: Flags::empty(),
            source: None,
            owners: SmallVec::new(),
            key: None,
            setup: None,
            conditions: Conditions::NONE,
            method_conditions: Vec::new(),
        }
    }
}

impl<W: World> Clone for BindOptions<W> {
    fn clone(&self) -> Self {
        Self {
            owners: self.owners.clone(),
            key: self.key.clone(),
            setup: self.setup.clone(),
            conditions: self.conditions.clone(),
            method_conditions: self.method_conditions.clone(),
            ..*self
        }
    }
}
