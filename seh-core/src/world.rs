//! The user's state, and the graph that events travel over.

use core::fmt::Debug;
use core::hash::Hash;

use crate::engine::HostHooks;
use crate::{AnyEvent, Choice, Failure, Moment, Recovery};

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

    /// Says what to do when a binding's handler, or a callback that it queued, returns an error of
    /// its own. By default the event fails.
    ///
    /// It is not asked about a rule, one of Seh's own [errors](crate::Error), an error that is passed
    /// on from a nested event or query, or a handler that [`query`](crate::Hub::query) calls. Nor is
    /// it asked once the limit on work or backlog, or an unanswered choice, has doomed the dispatch.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// use seh::{Failure, Recovery};
    ///
    /// struct Game(Vec<String>);
    ///
    /// impl World for Game {
    ///     type Target = u32;
    ///
    ///     fn answer_failure(&mut self, failure: &Failure<u32>) -> Recovery {
    ///         self.0.push(format!("{:?} is switched off: {}", failure.key, failure.error));
    ///         Recovery::Disconnect
    ///     }
    /// }
    ///
    /// #[derive(Event)]
    /// struct Turn;
    ///
    /// let (mut hub, mut game) = (Hub::<Game>::new(), Game(Vec::new()));
    /// let snow = hub.on_all().key("snow").bind(|_: &mut Turn, _| Err("no clouds".into()));
    ///
    /// hub.dispatch(&mut game, Turn)?;
    /// assert_eq!(game.0, [r#"Some("snow") is switched off: no clouds"#]);
    /// assert!(!hub.is_bound(snow));
    /// # Ok::<(), seh::Error>(())
    /// ```
    fn answer_failure(&mut self, failure: &Failure<Self::Target>) -> Recovery {
        let _ = failure;
        Recovery::Fail
    }

    /// Sees every event, whatever stops, vetoes or fails it: once as it is sent, and once as it
    /// ends. So the calls nest. It serves audit logs, animations and clean-up.
    ///
    /// It does not see a [`query`](crate::Hub::query), an event that is refused for its depth, or
    /// the end of an event that panics.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// use seh::Moment;
    ///
    /// struct Game(Vec<String>);
    ///
    /// impl World for Game {
    ///     type Target = u32;
    ///
    ///     fn watch_event(&mut self, moment: Moment, event: &dyn AnyEvent) {
    ///         self.0.push(format!("{event:?} {:?}", moment.ending));
    ///     }
    /// }
    ///
    /// #[derive(Event)]
    /// struct Turn;
    ///
    /// let (mut hub, mut game) = (Hub::<Game>::new(), Game(Vec::new()));
    /// hub.on_all().bind(|_: &mut Turn, cx| cx.abort());
    ///
    /// hub.dispatch(&mut game, Turn)?;
    /// assert_eq!(game.0, ["Turn None", "Turn Some(Aborted)"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[inline]
    fn watch_event(&mut self, moment: Moment, event: &dyn AnyEvent) {
        let _ = (moment, event);
    }

    /// Set by a world that owns its hub.
    #[doc(hidden)]
    const __HOST: Option<HostHooks<Self>> = None;
}
