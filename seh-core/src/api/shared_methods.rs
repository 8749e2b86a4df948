//! The methods that `Cx`, `Scope`, `QueryCx` and `ReadScope` share with `Hub`, which documents them.

/// Gives a type with a `reader` method the hub's methods that read bindings and listeners.
macro_rules! reading_methods {
    () => {
        /// Whether `binding` is still connected.
        #[must_use]
        pub fn is_bound(&self, binding: Binding) -> bool {
            self.reader().is_bound(binding)
        }

        /// The binding with this key. See [`Hub::keyed`](crate::Hub::keyed).
        #[must_use]
        pub fn keyed(&self, target: impl Into<Option<W::Target>>, key: &str) -> Option<Binding> {
            self.reader().keyed(target.into(), key)
        }

        /// The bindings on `target`. See [`Hub::bindings`](crate::Hub::bindings).
        #[must_use]
        pub fn bindings(
            &self,
            target: impl Into<Option<W::Target>>,
        ) -> alloc::vec::Vec<$crate::BindingInfo<W::Target>> {
            self.reader().bindings(target.into())
        }

        /// Every binding, oldest first.
        #[must_use]
        pub fn all_bindings(&self) -> alloc::vec::Vec<$crate::BindingInfo<W::Target>> {
            self.reader().all_bindings()
        }

        /// Reads a listener. See [`Hub::listener`](crate::Hub::listener).
        #[must_use]
        pub fn listener<L: $crate::Listener<W>>(&self, binding: Binding) -> Option<&L> {
            self.reader().listener(binding, |code| code.get())
        }

        /// The `L`s that `target` holds. See [`Hub::listeners`](crate::Hub::listeners).
        pub fn listeners<L: $crate::Listener<W>>(
            &self,
            target: W::Target,
        ) -> impl Iterator<Item = (Binding, &L)> {
            self.reader().listeners(target, |code| code.get())
        }

        /// Every `L` and its holder. See [`Hub::all_listeners`](crate::Hub::all_listeners).
        pub fn all_listeners<L: $crate::Listener<W>>(
            &self,
        ) -> impl Iterator<Item = (Binding, W::Target, &L)> {
            self.reader().all_listeners(|code| code.get())
        }

        /// The binding with this set-up name. See [`Hub::named`](crate::Hub::named).
        #[must_use]
        pub fn named(&self, name: &str) -> Option<Binding> {
            self.reader().named(name)
        }

        /// Whether `binding` is connected and suspended.
        #[must_use]
        pub fn is_suspended(&self, binding: Binding) -> bool {
            self.reader().is_suspended(binding)
        }

        /// The limits on each outermost dispatch. See [`Hub::limits`](crate::Hub::limits).
        #[must_use]
        pub fn limits(&self) -> &$crate::Limits {
            self.reader().limits
        }

        /// A listener as a trait that it exposes. See [`Hub::listener_as`](crate::Hub::listener_as).
        #[must_use]
        pub fn listener_as<T: ?Sized + 'static>(&self, binding: Binding) -> Option<&T> {
            self.reader().listener(binding, |code| code.get_as())
        }

        /// The listeners that `target` holds and that expose `T`. See
        /// [`Hub::listeners_as`](crate::Hub::listeners_as).
        pub fn listeners_as<T: ?Sized + 'static>(
            &self,
            target: W::Target,
        ) -> impl Iterator<Item = (Binding, &T)> {
            self.reader().listeners(target, |code| code.get_as())
        }

        /// Every listener that exposes `T`, and its holder. See
        /// [`Hub::all_listeners_as`](crate::Hub::all_listeners_as).
        pub fn all_listeners_as<T: ?Sized + 'static>(
            &self,
        ) -> impl Iterator<Item = (Binding, W::Target, &T)> {
            self.reader().all_listeners(|code| code.get_as())
        }

        /// Whether any binding could hear an `H`. See
        /// [`Hub::has_handlers`](crate::Hub::has_handlers).
        #[must_use]
        pub fn has_handlers<H: $crate::Event>(&self) -> bool {
            self.reader().has_handlers(H::INFO)
        }
    };
}

/// Gives a type with an `engine` field and a `stack` method the hub's methods that change bindings.
macro_rules! changing_methods {
    () => {
        /// Starts a binding on `target`. See [`Hub::on`](crate::Hub::on).
        pub fn on(&mut self, target: W::Target) -> $crate::Binder<'_, W> {
            $crate::Binder::new(self.engine, Some(target))
        }

        /// Starts a binding that hears events wherever they are sent. See
        /// [`Hub::on_all`](crate::Hub::on_all).
        pub fn on_all(&mut self) -> $crate::Binder<'_, W> {
            $crate::Binder::new(self.engine, None)
        }

        /// Binds all of `listener`'s methods on `target`. See [`Hub::attach`](crate::Hub::attach).
        #[track_caller]
        pub fn attach<L: $crate::Listener<W>>(
            &mut self,
            target: W::Target,
            listener: L,
        ) -> Binding {
            self.on(target).attach(listener)
        }

        /// Ends a binding. See [`Hub::disconnect`](crate::Hub::disconnect).
        pub fn disconnect(&mut self, binding: impl Into<Option<Binding>>) {
            self.engine.disconnect(binding.into());
        }

        /// Ends all that is bound on or owned by `target`. See [`Hub::remove`](crate::Hub::remove).
        pub fn remove(&mut self, target: W::Target) {
            self.engine.remove(target);
        }

        /// Changes a listener. See [`Hub::listener_mut`](crate::Hub::listener_mut).
        #[must_use]
        pub fn listener_mut<L: $crate::Listener<W>>(&mut self, binding: Binding) -> Option<&mut L> {
            self.engine.code_mut(binding)?.get_mut()
        }

        /// Binds a copy of `binding` on `to`. See [`Hub::copy`](crate::Hub::copy).
        pub fn copy(&mut self, binding: Binding, to: W::Target) -> Option<Binding> {
            let stack = self.stack().copied();
            self.engine.copy(stack.as_ref(), binding, to)
        }

        /// Moves `binding` to `to`. See [`Hub::transfer`](crate::Hub::transfer).
        pub fn transfer(&mut self, binding: Binding, to: W::Target) -> bool {
            let stack = self.stack().copied();
            self.engine.transfer(stack.as_ref(), binding, to)
        }

        /// Silences `binding` until it is resumed. See [`Hub::suspend`](crate::Hub::suspend).
        pub fn suspend(&mut self, binding: Binding) {
            self.engine.suspend(binding);
        }

        /// Lifts one suspension. See [`Hub::resume`](crate::Hub::resume).
        pub fn resume(&mut self, binding: Binding) {
            self.engine.resume(binding);
        }

        /// What led to the latest handler's error. See
        /// [`Hub::last_failure`](crate::Hub::last_failure).
        #[must_use]
        pub fn last_failure(&self) -> Option<&$crate::Chain> {
            self.engine.last_failure.as_ref()
        }

        /// Changes a listener through a trait that it exposes. See
        /// [`Hub::listener_as_mut`](crate::Hub::listener_as_mut).
        #[must_use]
        pub fn listener_as_mut<T: ?Sized + 'static>(&mut self, binding: Binding) -> Option<&mut T> {
            self.engine.code_mut(binding)?.get_as_mut()
        }

        fn reader(&self) -> $crate::engine::Reader<'_, W> {
            $crate::engine::Reader::new(self.engine, self.stack())
        }
    };
}

/// Gives a type with a `read` method the methods that ask queries.
macro_rules! query_methods {
    () => {
        /// Works a query out. See [`Hub::query`](crate::Hub::query). It sees the bindings as they are
        /// now, and shows in a running trace like a nested event.
        ///
        /// # Errors
        ///
        /// The first error that a handler returns, or a broken limit.
        #[track_caller]
        pub fn query<Q: $crate::QueryIn<W>>(
            &self,
            query: Q,
        ) -> Result<$crate::Outcome<Q>, $crate::Error> {
            self.read().query(query)
        }

        /// Works a query out, step by step. See [`Hub::explain`](crate::Hub::explain).
        ///
        /// # Errors
        ///
        /// As for [`query`](Self::query).
        #[track_caller]
        pub fn explain<Q: $crate::QueryIn<W> + Clone>(
            &self,
            query: Q,
        ) -> Result<$crate::Explanation<Q, W::Target>, $crate::Error> {
            self.read().explain(query)
        }
    };
}

pub(crate) use {changing_methods, query_methods, reading_methods};
