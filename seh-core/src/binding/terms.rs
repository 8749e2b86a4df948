//! The options that a binding was made with.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use super::Flags;
use crate::listener::Attached;
use crate::{AnyEvent, Filter, Subject, World};

type Test<W> = Arc<dyn Fn(Option<&Attached<W>>, &dyn AnyEvent, &W) -> bool + Send + Sync>;

/// What `when` and `only_if` ask of an event.
pub(crate) struct Conditions<W: World> {
    pub(crate) filter: Option<Filter>,
    tests: Vec<Test<W>>,
}

impl<W: World> Conditions<W> {
    pub(crate) const NONE: Self = Self { filter: None, tests: Vec::new() };

    pub(crate) fn add_filter(&mut self, filter: Filter) {
        self.filter = Some(crate::all(self.filter.take().into_iter().chain([filter])));
    }

    /// `test` is given the listener too, if the binding has one.
    pub(crate) fn add_test<E: Subject + ?Sized>(
        &mut self,
        test: impl Fn(Option<&Attached<W>>, &E, &W) -> bool + Send + Sync + 'static,
    ) {
        self.tests.push(Arc::new(move |listener, event, world| {
            test(listener, E::__select(event), world)
        }));
    }

    pub(crate) fn passes_tests(
        &self,
        listener: Option<&Attached<W>>,
        event: &dyn AnyEvent,
        world: &W,
    ) -> bool {
        self.tests.iter().all(|test| test(listener, event, world))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.filter.is_none() && self.tests.is_empty()
    }
}

impl<W: World> Clone for Conditions<W> {
    fn clone(&self) -> Self {
        Self { filter: self.filter.clone(), tests: self.tests.clone() }
    }
}

impl<W: World> fmt::Debug for Conditions<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Conditions").field("filter", &self.filter).finish_non_exhaustive()
    }
}

/// All that a [`Binder`](crate::Binder) was told. The table keeps it only for a binding whose
/// entries cannot say it all.
pub(crate) struct Terms<W: World> {
    /// `None` for `on_all`.
    pub(crate) target: Option<W::Target>,
    pub(crate) priority: i32,
    /// Any of `ONCE`, `DIRECT` and `FALLBACK`.
    pub(crate) flags: Flags,
    pub(crate) source: Option<W::Target>,
    pub(crate) owner: Option<W::Target>,
    pub(crate) key: Option<Arc<str>>,
    pub(crate) setup: Option<Arc<str>>,
    pub(crate) conditions: Conditions<W>,
    /// For a listener, what each method adds to `conditions`.
    pub(super) methods: Vec<Conditions<W>>,
}

impl<W: World> Terms<W> {
    pub(crate) fn on(target: Option<W::Target>) -> Self {
        Self {
            target,
            priority: 0,
            flags: Flags::empty(),
            source: None,
            owner: None,
            key: None,
            setup: None,
            conditions: Conditions::NONE,
            methods: Vec::new(),
        }
    }

    /// The binding's conditions, then those of its listener's `method`.
    pub(crate) fn conditions_of(&self, method: u8) -> impl Iterator<Item = &Conditions<W>> {
        [&self.conditions].into_iter().chain(self.methods.get(usize::from(method)))
    }

    /// The id that a listener's methods are given.
    pub(crate) fn holder(&self) -> Option<W::Target> {
        self.target.or(self.owner)
    }

    /// Whether one entry can say it all.
    pub(super) fn fits_an_entry(&self) -> bool {
        self.source.is_none()
            && self.owner.is_none()
            && self.key.is_none()
            && self.setup.is_none()
            && self.conditions.is_empty()
            && self.methods.iter().all(Conditions::is_empty)
    }
}

impl<W: World> Clone for Terms<W> {
    fn clone(&self) -> Self {
        Self {
            key: self.key.clone(),
            setup: self.setup.clone(),
            conditions: self.conditions.clone(),
            methods: self.methods.clone(),
            ..*self
        }
    }
}
