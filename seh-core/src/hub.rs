//! The hub: holds the bindings, and sends events through them.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use crate::binding::{Index, Table};
use crate::dispatch::Scratch;
use crate::trace::Recorder;
use crate::{
    Binder, Binding, BindingInfo, Error, EventIn, Limits, Listener, Outcome, Prepared, Scope, World,
};

/// The bindings of one world. It does not own the world, and is `Send + Sync + Clone` even when
/// `W` is not.
///
/// A clone is a *fork*: an independent hub with its own copy of each listener, in which every
/// [`Binding`] means the same.
///
/// ```
/// use seh::prelude::*;
///
/// struct Town {
///     alarms: u32,
/// }
///
/// impl World for Town {
///     type Target = &'static str;
/// }
///
/// #[derive(Event)]
/// struct Knock(#[event(target)] &'static str);
///
/// let mut town = Town { alarms: 0 };
/// let mut hub = Hub::<Town>::new();
/// let dog = hub.on("gate").bind(|_: &mut Knock, cx| cx.world.alarms += 1);
///
/// let mut fork = hub.clone();
/// fork.disconnect(dog);
///
/// hub.dispatch(&mut town, Knock("gate"))?;
/// fork.dispatch(&mut town, Knock("gate"))?;
/// assert_eq!(town.alarms, 1);
/// # Ok::<(), seh::Error>(())
/// ```
pub struct Hub<W: World> {
    pub(crate) table: Table<W>,
    pub(crate) scratch: Scratch<W>,
    pub(crate) limits: Limits,
    pub(crate) recorder: Option<Box<Recorder>>,
}

/// Sending.
impl<W: World> Hub<W> {
    /// A hub with no bindings.
    #[must_use]
    pub fn new() -> Self {
        Self::with_table(Table::new(), Limits::default())
    }

    fn with_table(table: Table<W>, limits: Limits) -> Self {
        Self { table, scratch: Scratch::new(), limits, recorder: None }
    }

    /// Sends `event` to its targets and their observers, then runs whatever it deferred.
    ///
    /// # Errors
    ///
    /// The first error that a handler returns, or a broken [limit](Limits). The hub keeps its
    /// bindings and stays usable; changes already made to the world are not undone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    pub fn dispatch<E: EventIn<W>>(
        &mut self,
        world: &mut W,
        event: E,
    ) -> Result<Outcome<E>, Error> {
        self.with(world).dispatch(event)
    }

    /// Sends `event` to `source`, then to each [parent](World::parent) in turn. Target fields and
    /// observers play no part.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// struct Path(Vec<u32>);
    ///
    /// impl World for Path {
    ///     type Target = u32;
    ///
    ///     fn parent(&self, of: u32) -> Option<u32> {
    ///         of.checked_sub(1)
    ///     }
    /// }
    ///
    /// #[derive(Event)]
    /// struct Click;
    ///
    /// let (mut hub, mut path) = (Hub::<Path>::new(), Path(Vec::new()));
    /// for node in 0..4 {
    ///     hub.on(node).bind(move |_: &mut Click, cx| cx.world.0.push(node));
    /// }
    /// hub.on(1).bind(|_: &mut Click, cx| cx.stop());
    ///
    /// hub.fire(&mut path, 2, Click)?;
    /// assert_eq!(path.0, [2, 1]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`dispatch`](Self::dispatch), and if the parents form a cycle.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    pub fn fire<E: EventIn<W>>(
        &mut self,
        world: &mut W,
        source: W::Target,
        event: E,
    ) -> Result<Outcome<E>, Error> {
        self.with(world).fire(source, event)
    }

    /// Adds targets, tags, attributes or callbacks to one event before it is sent.
    pub fn prepare<'a, E: EventIn<W>>(
        &'a mut self,
        world: &'a mut W,
        event: E,
    ) -> Prepared<'a, E, W> {
        Prepared::new(self.with(world), event)
    }

    /// Pairs the hub with its world, for code that also runs inside handlers.
    #[inline]
    pub fn with<'a>(&'a mut self, world: &'a mut W) -> Scope<'a, W> {
        Scope { world, hub: self, nest: None }
    }

    /// The limits on each outermost dispatch.
    #[must_use]
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Changes the limits. Forks inherit them; saves do not hold them.
    pub fn limits_mut(&mut self) -> &mut Limits {
        &mut self.limits
    }
}

/// Bindings. [`Scope`] and [`Cx`](crate::Cx) have the same methods.
impl<W: World> Hub<W> {
    /// Starts a binding that hears the events that reach `target`.
    pub fn on(&mut self, target: W::Target) -> Binder<'_, W> {
        Binder::new(&mut self.table, Some(target))
    }

    /// Starts a binding that hears events wherever they are sent, after every target on the route.
    pub fn on_all(&mut self) -> Binder<'_, W> {
        Binder::new(&mut self.table, None)
    }

    /// Binds all of `listener`'s methods on `target`. For options, use [`Binder::attach`].
    #[track_caller]
    pub fn attach<L: Listener<W>>(&mut self, target: W::Target, listener: L) -> Binding {
        self.on(target).attach(listener)
    }

    /// Ends a binding: it is never called again, even by an event in flight. Callbacks that it has
    /// queued still run. A stale id, or `None`, does nothing.
    pub fn disconnect(&mut self, binding: impl Into<Option<Binding>>) {
        if let Some(binding) = binding.into() {
            self.table.disconnect(binding);
        }
    }

    /// Disconnects all that is bound on or owned by `target`, and drops the callbacks that those
    /// bindings have queued. Call it when a target leaves the world. Bindings elsewhere that only
    /// name it in [`from`](Binder::from) stay.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// # struct Game;
    /// # impl World for Game { type Target = &'static str; }
    /// # #[derive(Event)]
    /// # struct Attack;
    /// let mut hub = Hub::<Game>::new();
    /// let blessing = hub.on("hero").owned_by("priest").bind(|_: &mut Attack, cx| cx.abort());
    ///
    /// hub.remove("priest");
    /// assert!(!hub.is_bound(blessing));
    /// ```
    pub fn remove(&mut self, target: W::Target) {
        self.remove_with(None, target);
    }

    /// [`remove`](Self::remove), given the index that is `lent` to a dispatch, if one is running.
    pub(crate) fn remove_with(&mut self, lent: Option<&Index<W>>, target: W::Target) {
        self.scratch.remove(target);
        for binding in self.table.view(lent).tied_to(Some(target)) {
            self.table.disconnect(binding);
        }
    }

    /// Whether `binding` is still connected.
    #[must_use]
    pub fn is_bound(&self, binding: Binding) -> bool {
        self.table.view(None).is_bound(binding)
    }

    /// The binding with this [`key`](Binder::key) on `target`, or with `None`, on all.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// # struct Game;
    /// # impl World for Game { type Target = u32; }
    /// # #[derive(Event)]
    /// # struct Prompt;
    /// let mut hub = Hub::<Game>::new();
    /// hub.on(1).key("hint").bind(|_: &mut Prompt, _| ());
    /// let newest = hub.on(1).key("hint").bind(|_: &mut Prompt, _| ());
    /// assert_eq!(hub.keyed(1, "hint"), Some(newest));
    ///
    /// hub.disconnect(hub.keyed(1, "hint"));
    /// assert!(hub.bindings(1).is_empty());
    /// ```
    #[must_use]
    pub fn keyed(&self, target: impl Into<Option<W::Target>>, key: &str) -> Option<Binding> {
        self.table.keyed(target.into(), key)
    }

    /// The bindings on `target`, or with `None`, on all, oldest first.
    #[must_use]
    pub fn bindings(&self, target: impl Into<Option<W::Target>>) -> Vec<BindingInfo<W::Target>> {
        self.table.view(None).list(target.into())
    }

    /// Every binding, oldest first.
    #[must_use]
    pub fn all_bindings(&self) -> Vec<BindingInfo<W::Target>> {
        self.table.view(None).list_all()
    }

    /// The listener attached as `binding`, if it is an `L` and no `&mut self` method of it is
    /// running.
    #[must_use]
    pub fn listener<L: Listener<W>>(&self, binding: Binding) -> Option<&L> {
        self.table.listeners.get(&binding)?.get()
    }

    /// The listener attached as `binding`, if it is an `L` and no method of it is running.
    #[must_use]
    pub fn listener_mut<L: Listener<W>>(&mut self, binding: Binding) -> Option<&mut L> {
        self.table.listeners.get_mut(&binding)?.get_mut()
    }

    /// The `L`s that `target` holds, oldest first, but for any in a `&mut self` call.
    pub fn listeners<L: Listener<W>>(
        &self,
        target: W::Target,
    ) -> impl Iterator<Item = (Binding, &L)> {
        self.table.view(None).listeners(target)
    }

    /// Every `L` and its holder, oldest first, but for any in a `&mut self` call.
    pub fn all_listeners<L: Listener<W>>(&self) -> impl Iterator<Item = (Binding, W::Target, &L)> {
        let mut found: Vec<_> = (self.table.listeners.iter())
            .filter_map(|(&binding, attached)| Some((binding, attached.holder, attached.get()?)))
            .collect();
        found.sort_unstable_by_key(|&(binding, ..)| binding);
        found.into_iter()
    }
}

/// Gives a type with a `hub` field and a `lent` method the hub's methods for bindings.
macro_rules! forward_binding_methods {
    () => {
        /// Starts a binding on `target`. See [`Hub::on`].
        pub fn on(&mut self, target: W::Target) -> $crate::Binder<'_, W> {
            self.hub.on(target)
        }

        /// Starts a binding that hears events wherever they are sent. See [`Hub::on_all`].
        pub fn on_all(&mut self) -> $crate::Binder<'_, W> {
            self.hub.on_all()
        }

        /// Binds all of `listener`'s methods on `target`. See [`Hub::attach`].
        #[track_caller]
        pub fn attach<L: $crate::Listener<W>>(
            &mut self,
            target: W::Target,
            listener: L,
        ) -> Binding {
            self.hub.attach(target, listener)
        }

        /// Ends a binding. See [`Hub::disconnect`].
        pub fn disconnect(&mut self, binding: impl Into<Option<Binding>>) {
            self.hub.disconnect(binding);
        }

        /// Ends all that is bound on or owned by `target`. See [`Hub::remove`].
        pub fn remove(&mut self, target: W::Target) {
            self.hub.remove_with(self.lent(), target);
        }

        /// Whether `binding` is still connected.
        #[must_use]
        pub fn is_bound(&self, binding: Binding) -> bool {
            self.hub.table.view(self.lent()).is_bound(binding)
        }

        /// The binding with this key. See [`Hub::keyed`].
        #[must_use]
        pub fn keyed(&self, target: impl Into<Option<W::Target>>, key: &str) -> Option<Binding> {
            self.hub.keyed(target, key)
        }

        /// The bindings on `target`. See [`Hub::bindings`].
        #[must_use]
        pub fn bindings(
            &self,
            target: impl Into<Option<W::Target>>,
        ) -> alloc::vec::Vec<$crate::BindingInfo<W::Target>> {
            self.hub.table.view(self.lent()).list(target.into())
        }

        /// Every binding, oldest first.
        #[must_use]
        pub fn all_bindings(&self) -> alloc::vec::Vec<$crate::BindingInfo<W::Target>> {
            self.hub.table.view(self.lent()).list_all()
        }

        /// Reads a listener. See [`Hub::listener`].
        #[must_use]
        pub fn listener<L: $crate::Listener<W>>(&self, binding: Binding) -> Option<&L> {
            self.hub.listener(binding)
        }

        /// Changes a listener. See [`Hub::listener_mut`].
        #[must_use]
        pub fn listener_mut<L: $crate::Listener<W>>(&mut self, binding: Binding) -> Option<&mut L> {
            self.hub.listener_mut(binding)
        }

        /// The `L`s that `target` holds. See [`Hub::listeners`].
        pub fn listeners<L: $crate::Listener<W>>(
            &self,
            target: W::Target,
        ) -> impl Iterator<Item = (Binding, &L)> {
            self.hub.table.view(self.lent()).listeners(target)
        }

        /// Every `L` and its holder. See [`Hub::all_listeners`].
        pub fn all_listeners<L: $crate::Listener<W>>(
            &self,
        ) -> impl Iterator<Item = (Binding, W::Target, &L)> {
            self.hub.all_listeners()
        }
    };
}

pub(crate) use forward_binding_methods;

impl<W: World> Default for Hub<W> {
    fn default() -> Self {
        Self::new()
    }
}

impl<W: World> Clone for Hub<W> {
    fn clone(&self) -> Self {
        Self::with_table(self.table.clone(), self.limits)
    }
}

impl<W: World> fmt::Debug for Hub<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hub")
            .field("bindings", &self.table.view(None).all().len())
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
