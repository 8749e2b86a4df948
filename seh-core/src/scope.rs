//! A hub and its world together.

use core::fmt;
use core::panic::Location;

use crate::binding::Index;
use crate::chain::Site;
use crate::dispatch::{self, Deferred, Extras, Nest, Sending};
use crate::hub::forward_binding_methods;
use crate::world::Sealed;
use crate::{Binding, Error, EventIn, Hub, Outcome, Prepared, World};

/// A hub and its world together, from [`Hub::with`] or [`Cx::scope`](crate::Cx::scope), so that
/// one function serves both the main loop and handlers.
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
    pub(crate) hub: &'a mut Hub<W>,
    /// Where its events run, if it comes from a handler.
    pub(crate) nest: Option<Nest<'a, W>>,
}

impl<'a, W: World> Scope<'a, W> {
    /// Sends `event` to its targets and their observers. See [`Hub::dispatch`].
    ///
    /// # Errors
    ///
    /// The first error that a handler returns, or a broken limit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    pub fn dispatch<E: EventIn<W>>(&mut self, event: E) -> Result<Outcome<E>, Error> {
        self.send(event, None, None)
    }

    /// Sends `event` to `source`, then to each parent. See [`Hub::fire`].
    ///
    /// # Errors
    ///
    /// The first error that a handler returns, a broken limit, or a cycle of parents.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    pub fn fire<E: EventIn<W>>(
        &mut self,
        source: W::Target,
        event: E,
    ) -> Result<Outcome<E>, Error> {
        self.send(event, Some(source), None)
    }

    /// Dispatches `event` once no other is in flight: inside a handler as
    /// [`Cx::defer`](crate::Cx::defer) does, and outside one at once.
    ///
    /// # Errors
    ///
    /// Only outside a handler, and then as for [`dispatch`](Self::dispatch).
    #[track_caller]
    pub fn defer<E: EventIn<W> + Send>(&mut self, event: E) -> Result<(), Error> {
        self.defer_erased(Deferred::new(event, None, Location::caller()))
    }

    /// Adds extras to one event before it is sent. See [`Hub::prepare`].
    pub fn prepare<E: EventIn<W>>(&mut self, event: E) -> Prepared<'_, E, W> {
        Prepared::new(self.scope(), event)
    }

    /// Borrows this scope again, for a function that takes one by value.
    pub fn scope(&mut self) -> Scope<'_, W> {
        Scope { world: self.world, hub: self.hub, nest: self.nest }
    }

    forward_binding_methods!();

    /// The hub's index, if a dispatch has borrowed it.
    pub(crate) fn lent(&self) -> Option<&'a Index<W>> {
        self.nest.map(|nest| nest.index)
    }

    pub(crate) fn defer_erased(&mut self, mut deferred: Deferred<W>) -> Result<(), Error> {
        match &self.nest {
            Some(nest) => self.hub.defer(nest, deferred),
            None => {
                W::__sync(self.scope(), Sealed(()));
                let Sending { event, info, source, site, .. } = deferred.sending();
                dispatch::send_unusual(self.hub, self.world, event, info, site, source, None)
                    .map_err(Error::unbox)?;
            }
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    #[track_caller]
    pub(crate) fn send<E: EventIn<W>>(
        &mut self,
        event: E,
        source: Option<W::Target>,
        extras: Option<&mut Extras<W>>,
    ) -> Result<Outcome<E>, Error> {
        self.send_from(Location::caller(), event, source, extras)
    }

    /// Inlined so that the event stays where its sender built it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn send_from<E: EventIn<W>>(
        &mut self,
        site: Site,
        mut event: E,
        source: Option<W::Target>,
        extras: Option<&mut Extras<W>>,
    ) -> Result<Outcome<E>, Error> {
        E::INFO.refuse_hidden_diamond();
        W::__sync(self.scope(), Sealed(()));
        let sent = match self.nest {
            None => {
                dispatch::send_outermost(self.hub, self.world, &mut event, site, source, extras)
            }
            Some(nest) => dispatch::send_nested(
                self.hub,
                self.world,
                &nest,
                Sending { event: &mut event, info: E::INFO, source, site, extras },
            ),
        };
        match sent {
            Ok(verdict) => Ok(Outcome { event, verdict }),
            Err(error) => Err(Error::unbox(error)),
        }
    }
}

impl<W: World> fmt::Debug for Scope<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scope").field("in_handler", &self.nest.is_some()).finish_non_exhaustive()
    }
}
