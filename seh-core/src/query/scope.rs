//! A hub and its world, read-only.

use core::fmt;
use core::panic::Location;

use super::QueryIn;
use super::run::run;
use crate::api::reading_methods;
use crate::engine::{Budget, Engine, Reader, Spent, Stack};
use crate::trace::SharedRecorder;
use crate::{Binding, Error, Outcome, World};

/// A hub and its world, read-only, so that one function serves the screen, a handler and another
/// query. It comes from [`Hub::read`](crate::Hub::read), or from `read` on a [`Cx`](crate::Cx), a
/// [`Scope`](crate::Scope) or a [`QueryCx`](crate::QueryCx).
///
/// It is `Copy`, and it is `Send + Sync` if the world is `Sync`.
///
/// ```
/// # use example_game::*; let (mut hub, mut game) = new_game();
/// use seh::ReadScope;
///
/// fn speed(game: ReadScope<Game>, of: &'static str) -> Result<i32, seh::Error> {
///     Ok(game.query(Speed { of, value: 5 })?.event.value)
/// }
///
/// hub.on("hero").adjust(SpeedStage::Add, |speed, _| speed.value += 2);
/// hub.on("hero").at(DamageStage::Modify, |hit, cx| {
///     hit.amount -= speed(cx.read(), hit.to)?;
///     Ok(())
/// });
///
/// assert_eq!(speed(hub.read(&game), "hero")?, 7);
/// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 3);
/// # Ok::<(), seh::Error>(())
/// ```
#[must_use]
pub struct ReadScope<'a, W: World> {
    /// The world.
    pub world: &'a W,
    pub(super) engine: &'a Engine<W>,
    /// Where its queries run, if it comes from a handler.
    pub(super) stack: Option<Stack<'a, W>>,
    /// That handler's budget. Otherwise each query has its own.
    pub(super) budget: Option<&'a Budget>,
    pub(super) spent: Spent<'a>,
    pub(super) recorder: Option<&'a SharedRecorder>,
}

impl<'a, W: World> ReadScope<'a, W> {
    /// Its queries are not traced.
    #[inline]
    pub(crate) fn of_hub(world: &'a W, engine: &'a Engine<W>) -> Self {
        Self { world, engine, stack: None, budget: None, spent: Spent::NONE, recorder: None }
    }

    /// Its queries run at `stack`, as part of the dispatch if there is one.
    #[inline]
    pub(crate) fn of_scope(
        world: &'a W,
        engine: &'a Engine<W>,
        stack: Option<Stack<'a, W>>,
    ) -> Self {
        let (budget, recorder) = (stack.and(Some(&engine.budget)), engine.tracer.shared());
        Self { world, engine, stack, budget, spent: Spent::NONE, recorder }
    }

    /// Works a query out. See [`Hub::query`](crate::Hub::query).
    ///
    /// # Errors
    ///
    /// The first error that a handler returns, or a broken limit.
    #[inline]
    #[track_caller]
    pub fn query<Q: QueryIn<W>>(&self, mut query: Q) -> Result<Outcome<Q>, Error> {
        Q::INFO.refuse_hidden_diamond();
        match run(self, &mut query, (Q::INFO, Location::caller()), None) {
            Ok(status) => Ok(Outcome { event: query, status }),
            Err(error) => Err(Error::unbox(error)),
        }
    }

    reading_methods!();

    fn reader(&self) -> Reader<'_, W> {
        Reader { spent: self.spent, ..Reader::new(self.engine, self.stack.as_ref()) }
    }
}

impl<W: World> Clone for ReadScope<'_, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<W: World> Copy for ReadScope<'_, W> {}

impl<W: World> fmt::Debug for ReadScope<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReadScope")
            .field("in_handler", &self.stack.is_some())
            .finish_non_exhaustive()
    }
}
