//! The user's state, and the graph that events travel over.

use core::fmt::Debug;
use core::hash::Hash;

use crate::Choice;
use crate::engine::HostHooks;

/// Your state: what handlers read and change, and what says who sees an event.
///
/// The hub stores no edges. It asks [`observers`](Self::observers) or [`parent`](Self::parent)
/// each time an event is sent, so the graph is never out of date.
///
/// ```
/// use seh::prelude::*;
///
/// #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
/// enum Id {
///     Hero,
///     Temple,
/// }
///
/// struct Town {
///     hero_is_praying: bool,
/// }
///
/// impl World for Town {
///     type Target = Id;
///
///     fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
///         (of == Id::Hero && self.hero_is_praying).then_some(Id::Temple)
///     }
/// }
///
/// #[derive(Event)]
/// struct Attack(#[event(target)] Id);
///
/// let mut hub = Hub::<Town>::new();
/// hub.on(Id::Temple).bind(|_: &mut Attack, cx| cx.abort());
///
/// assert!(hub.dispatch(&mut Town { hero_is_praying: true }, Attack(Id::Hero))?.is_aborted());
/// assert!(!hub.dispatch(&mut Town { hero_is_praying: false }, Attack(Id::Hero))?.is_aborted());
/// # Ok::<(), seh::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a world",
    note = "add `impl seh::World for {Self} {{ type Target = ..; }}`, naming the type of your ids"
)]
pub trait World: Sized + 'static {
    /// The id of anything that can be bound on: an index, an enum, an ECS entity.
    type Target: Copy + Eq + Hash + Debug + Send + Sync + 'static;

    /// Who else sees an event dispatched to `of`. Repeats and cycles are fine.
    fn observers(&self, of: Self::Target) -> impl IntoIterator<Item = Self::Target> {
        let _ = of;
        []
    }

    /// Where an event fired at `of` bubbles next. A cycle is an error.
    fn parent(&self, of: Self::Target) -> Option<Self::Target> {
        let _ = of;
        None
    }

    /// Answers a [`choose`](crate::Cx::choose) on the spot, with the index of an option: for a
    /// computer player, a random playout or a terminal that may block. `None` leaves the question
    /// to the running [`attempt`](crate::Hub::attempt). [`Choice`] has an example.
    fn answer_choice(&mut self, choice: &Choice) -> Option<usize> {
        let _ = choice;
        None
    }

    /// Set by a world that owns its hub.
    #[doc(hidden)]
    const __HOST: Option<HostHooks<Self>> = None;
}
