//! Queries: events that only work out a value, from `&Hub` and `&World`. Start at `run.rs`.

mod cx;
mod explain;
mod run;
mod scope;

use core::any::TypeId;

pub use self::cx::QueryCx;
pub use self::explain::{Adjustment, Explanation};
pub use self::scope::ReadScope;
use crate::engine::Targets;
use crate::event::{QueryKind, Step};
use crate::{Event, Result, World};

/// A *query* that can be asked in the world `W`: an [`Event`] that only works out a value.
/// `#[derive(Event)]` implements it, in place of [`EventIn`](crate::EventIn), for a type marked
/// `#[event(query)]`.
///
/// ```
/// # use example_game::*; let (mut hub, game) = new_game();
/// use seh::{QueryIn, ReadScope};
///
/// fn is_allowed(game: ReadScope<Game>, query: impl QueryIn<Game>) -> bool {
///     game.query(query).is_ok_and(|outcome| !outcome.is_aborted())
/// }
///
/// hub.on("ogre").adjust(SpeedStage::Add, |_, cx| cx.abort());
/// assert!(is_allowed(hub.read(&game), Speed { of: "hero", value: 5 }));
/// assert!(!is_allowed(hub.read(&game), Speed { of: "ogre", value: 5 }));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a query of the world `{W}`",
    label = "not a query of `{W}`",
    note = "a query is marked `#[event(query)]`; any other event is sent with `dispatch`, and heard with `at` or `bind`",
    note = "its `world = ..`, its parents and its target fields must all fit `{W}`"
)]
pub trait QueryIn<W: World>: Event<__Kind = QueryKind> {
    /// Appends the parents' targets, then the query's own, in field order.
    #[doc(hidden)]
    fn __targets(&self, _route: &mut impl Targets<W::Target>) {}

    /// Asks the guard of `owner`'s own stage number `stage`. True if `owner` is no ancestor.
    #[doc(hidden)]
    fn __guard(&self, _owner: TypeId, _stage: u16, _world: &W) -> bool {
        true
    }

    /// Runs `owner`'s own rule for `step`. Does nothing if `owner` is no ancestor.
    #[doc(hidden)]
    fn __rule(&mut self, _owner: TypeId, _step: Step, _cx: &mut QueryCx<'_, W>) -> Result {
        Ok(())
    }
}
