//! A hub and its world together.

use core::fmt;
use core::panic::Location;

use super::shared_methods::{changing_methods, query_methods, reading_methods};
use crate::chain::Site;
use crate::engine::{self, Deferred, End, Engine, Extras, Sending, Stack};
use crate::{Binding, Error, EventIn, Outcome, Prepared, ReadScope, World};

/// A hub and its world together, from [`Hub::with`](crate::Hub::with) or
/// [`Cx::scope`](crate::Cx::scope), so that one function serves both the main loop and handlers.
///
/// ```
/// # use seh::prelude::*;
/// # struct Game { hp: i32 }
/// # impl World for Game { type Target = u32; }
/// #[derive(Event)]
/// struct Healed;
/// #[derive(Event)]
/// struct Rest;
///
/// fn heal(game: &mut Scope<Game>) -> Result<(), seh::Error> {
///     game.world.hp += 5;
///     game.dispatch(Healed)?;
///     Ok(())
/// }
///
/// let (mut hub, mut game) = (Hub::<Game>::new(), Game { hp: 0 });
/// hub.on_all().bind(|_: &mut Rest, cx| Ok(heal(&mut cx.scope())?));
///
/// heal(&mut hub.with(&mut game))?;
/// hub.dispatch(&mut game, Rest)?;
/// assert_eq!(game.hp, 10);
/// # Ok::<(), seh::Error>(())
/// ```
#[must_use]
pub struct Scope<'a, W: World> {
    /// The world.
    pub world: &'a mut W,
    pub(crate) engine: &'a mut Engine<W>,
    /// Where its events run, if it comes from a handler.
    pub(crate) stack: Option<Stack<'a, W>>,
}

impl<'a, W: World> Scope<'a, W> {
    /// Sends `event` to its targets and their observers. See
    /// [`Hub::dispatch`](crate::Hub::dispatch).
    ///
    /// # Errors
    ///
    /// The first error that a handler returns, or a broken limit.
    #[inline]
    #[track_caller]
    pub fn dispatch<E: EventIn<W>>(&mut self, event: E) -> Result<Outcome<E>, Error> {
        self.send(Location::caller(), event, None, None)
    }

    /// Sends `event` to `source`, then to each parent. See [`Hub::fire`](crate::Hub::fire).
    ///
    /// # Errors
    ///
    /// The first error that a handler returns, a broken limit, or a cycle of parents.
    #[inline]
    #[track_caller]
    pub fn fire<E: EventIn<W>>(
        &mut self,
        source: W::Target,
        event: E,
    ) -> Result<Outcome<E>, Error> {
        self.send(Location::caller(), event, Some(source), None)
    }

    /// Dispatches `event` once no other is in flight: inside a handler as
    /// [`Cx::defer`](crate::Cx::defer) does, and outside one at once.
    ///
    /// # Errors
    ///
    /// Only outside a handler, and then as for [`dispatch`](Self::dispatch).
    #[track_caller]
    pub fn defer<E: EventIn<W> + Send>(&mut self, event: E) -> Result<(), Error> {
        self.defer_erased(Deferred::new(event, None, Location::caller()), End::Back)
    }

    /// Like [`defer`](Self::defer), but inside a handler as
    /// [`Cx::defer_front`](crate::Cx::defer_front) does.
    ///
    /// # Errors
    ///
    /// As for [`defer`](Self::defer).
    #[track_caller]
    pub fn defer_front<E: EventIn<W> + Send>(&mut self, event: E) -> Result<(), Error> {
        self.defer_erased(Deferred::new(event, None, Location::caller()), End::Front)
    }

    /// Adds extras to one event before it is sent. See [`Hub::prepare`](crate::Hub::prepare).
    pub fn prepare<E: EventIn<W>>(&mut self, event: E) -> Prepared<'_, E, W> {
        Prepared::new(self.scope(), event)
    }

    /// Borrows this scope again, for a function that takes one by value.
    pub fn scope(&mut self) -> Scope<'_, W> {
        Scope { world: self.world, engine: self.engine, stack: self.stack }
    }

    /// The hub and the world, read-only. [`ReadScope`] has an example.
    #[inline]
    pub fn read(&self) -> ReadScope<'_, W> {
        ReadScope::of_scope(self.world, self.engine, self.stack)
    }

    query_methods!();
    reading_methods!();
    changing_methods!();

    fn stack(&self) -> Option<&Stack<'a, W>> {
        self.stack.as_ref()
    }

    pub(crate) fn defer_erased(
        &mut self,
        mut deferred: Deferred<W>,
        end: End,
    ) -> Result<(), Error> {
        match &self.stack {
            Some(stack) => self.engine.defer(stack, deferred, end),
            None => {
                self.sync_host();
                deferred.run(self.engine, self.world, None).map_err(Error::unbox)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn send<E: EventIn<W>>(
        &mut self,
        site: Site,
        mut event: E,
        source: Option<W::Target>,
        extras: Option<&mut Extras<W>>,
    ) -> Result<Outcome<E>, Error> {
        E::INFO.refuse_hidden_diamond();
        self.sync_host();
        let mut sending = Sending::new(E::INFO, site, source, extras);
        match engine::run(self.engine, self.world, self.stack.as_ref(), &mut event, &mut sending) {
            Ok(()) => Ok(Outcome { event, status: sending.status }),
            Err(error) => Err(Error::unbox(error)),
        }
    }
}

impl<W: World> fmt::Debug for Scope<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scope").field("in_handler", &self.stack.is_some()).finish_non_exhaustive()
    }
}
