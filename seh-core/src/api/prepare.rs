//! One-off extras for a single event.

use core::fmt;
use core::panic::Location;

use smallvec::SmallVec;

use crate::engine::{Callback, Deferred, End, Extras};
use crate::event::{EventStatus, Step};
use crate::order::Position;
use crate::{Cx, Error, Event, EventIn, HandlerResult, Is, Outcome, Scope, Stage, Tag, World};

/// An event with extras, from [`Hub::prepare`](crate::Hub::prepare). End with
/// [`dispatch`](Self::dispatch), [`fire`](Self::fire), [`defer`](Self::defer) or
/// [`defer_fire`](Self::defer_fire).
///
/// Its callbacks have priority 0. They run after the event's own rules, and before what handlers
/// of that priority queue.
///
/// ```
/// # use seh::prelude::*;
/// # struct Game;
/// # impl World for Game { type Target = u32; }
/// #[derive(Event)]
/// struct Shout(u32);
///
/// let mut hub = Hub::<Game>::new();
/// hub.on(7).when(tag("cave")).bind(|shout: &mut Shout, _| shout.0 *= 2);
///
/// let outcome = (hub.prepare(&mut Game, Shout(10)))
///     .to(7)
///     .tag("cave")
///     .finish(|shout, _| shout.0 += 1)
///     .dispatch()?;
/// assert_eq!(outcome.event.0, 21);
/// # Ok::<(), seh::Error>(())
/// ```
///
/// The methods' examples use [the example game](crate::Hub#the-example-game).
#[must_use = "nothing is sent until you end with `dispatch`, `fire`, `defer` or `defer_fire`"]
pub struct Prepared<'a, E, W: World> {
    scope: Scope<'a, W>,
    event: E,
    extras: Extras<W>,
}

impl<'a, E: EventIn<W>, W: World> Prepared<'a, E, W> {
    pub(crate) fn new(scope: Scope<'a, W>, event: E) -> Self {
        let (targets, callbacks) = (SmallVec::new(), SmallVec::new());
        Self { scope, event, extras: Extras { targets, callbacks, status: EventStatus::default() } }
    }

    /// Adds a target, after the event's own. [`fire`](Self::fire) ignores targets.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("guard", Shield(3));
    /// assert_eq!(hub.prepare(&mut game, HIT).to("guard").dispatch()?.event.amount, 7);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn to(mut self, target: W::Target) -> Self {
        self.extras.targets.push(target);
        self
    }

    /// Adds a tag.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").when(tag("fire")).bind(|hit: &mut Damage, _| hit.amount *= 2);
    /// assert_eq!(hub.prepare(&mut game, HIT).tag("fire").dispatch()?.event.amount, 20);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn tag(mut self, value: impl Tag) -> Self {
        self.extras.status.add_tag(value);
        self
    }

    /// Sets the attribute of type `A`, which handlers read with [`Cx::attr`].
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// struct Weapon(&'static str);
    ///
    /// let outcome = hub.prepare(&mut game, HIT).attr(Weapon("club")).dispatch()?;
    /// assert!(matches!(outcome.attr(), Some(Weapon("club"))));
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn attr<A: Send + 'static>(mut self, value: A) -> Self {
        self.extras.status.set_attr(value);
        self
    }

    /// Queues `f` for `stage`, of `E` or of an ancestor.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let doubled = hub.prepare(&mut game, HIT).at(DamageStage::Modify, |hit, _| hit.amount *= 2);
    /// assert_eq!(doubled.dispatch()?.event.amount, 20);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[track_caller]
    pub fn at<A: Event, P, R: HandlerResult>(
        self,
        stage: impl Stage<A>,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) -> Self
    where
        E: Is<A, P>,
    {
        self.queue(Position::of(Step::Stage(stage.__index()), A::INFO, E::INFO), Callback::new(f))
    }

    /// Queues `f` to run before the stages.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("hero", Shield(3));
    /// let doubled = hub.prepare(&mut game, HIT).start(|hit, _| hit.amount *= 2);
    /// assert_eq!(doubled.dispatch()?.event.amount, 10 * 2 - 3);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[track_caller]
    pub fn start<R: HandlerResult>(
        self,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) -> Self {
        self.queue(Position::START, Callback::new(f))
    }

    /// Queues `f` to run after the stages, unless the event is aborted.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.prepare(&mut game, HIT).finish(|_, cx| cx.world.log.push("landed")).dispatch()?;
    /// assert_eq!(game.log, ["landed"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[track_caller]
    pub fn finish<R: HandlerResult>(
        self,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) -> Self {
        self.queue(Position::FINISH, Callback::new(f))
    }

    /// Queues `f` to run if the event is aborted.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.abort());
    ///
    /// hub.prepare(&mut game, HIT).on_abort(|_, cx| cx.world.log.push("missed")).dispatch()?;
    /// assert_eq!(game.log, ["missed"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[track_caller]
    pub fn on_abort<R: HandlerResult>(
        self,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) -> Self {
        self.queue(Position::ABORT, Callback::new(f))
    }

    /// Sends the event to its targets and their observers.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("room").bind(|_: &mut Click, _| ());
    /// assert!(hub.prepare(&mut game, Click).to("hero").dispatch()?.was_heard());
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Hub::dispatch`](crate::Hub::dispatch).
    #[track_caller]
    pub fn dispatch(mut self) -> Result<Outcome<E>, Error> {
        self.scope.send(Location::caller(), self.event, None, Some(&mut self.extras))
    }

    /// Sends the event to `source`, then to each parent.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("form").when(tag("double")).bind(|_: &mut Click, _| ());
    /// assert!(hub.prepare(&mut game, Click).tag("double").fire("button")?.was_heard());
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Hub::fire`](crate::Hub::fire).
    #[track_caller]
    pub fn fire(mut self, source: W::Target) -> Result<Outcome<E>, Error> {
        self.scope.send(Location::caller(), self.event, Some(source), Some(&mut self.extras))
    }

    /// Dispatches the event, with its extras, once no other is in flight. See
    /// [`Scope::defer`].
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").when(!tag("echo")).bind(|_: &mut Damage, cx| {
    ///     cx.prepare(HIT).tag("echo").defer()?;
    ///     Ok(())
    /// });
    /// hub.on("hero").finish(|_: &mut Damage, cx| {
    ///     let which = if cx.has_tag("echo") { "echo" } else { "first" };
    ///     cx.world.log.push(which);
    /// });
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["first", "echo"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Only outside a handler, where it is sent at once, and then as for
    /// [`dispatch`](Self::dispatch).
    #[track_caller]
    pub fn defer(self) -> Result<(), Error>
    where
        E: Send,
    {
        self.defer_from(None, End::Back)
    }

    /// Like [`defer`](Self::defer), but to the front of the deferred events. See
    /// [`Cx::defer_front`].
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| {
    ///     cx.prepare(Click).finish(|_, cx| cx.world.log.push("later")).defer()?;
    ///     cx.prepare(Click).finish(|_, cx| cx.world.log.push("sooner")).defer_front()?;
    ///     Ok(())
    /// });
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["sooner", "later"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`defer`](Self::defer).
    #[track_caller]
    pub fn defer_front(self) -> Result<(), Error>
    where
        E: Send,
    {
        self.defer_from(None, End::Front)
    }

    /// Fires the event at `source`, with its extras, once no other is in flight.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| Ok(cx.prepare(Click).defer_fire("button")?));
    /// hub.on("hero").finish(|_: &mut Damage, cx| cx.world.log.push("hurt"));
    /// hub.on("form").bind(|_: &mut Click, cx| cx.world.log.push("clicked"));
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["hurt", "clicked"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Only outside a handler, where it is sent at once, and then as for [`fire`](Self::fire).
    #[track_caller]
    pub fn defer_fire(self, source: W::Target) -> Result<(), Error>
    where
        E: Send,
    {
        self.defer_from(Some(source), End::Back)
    }

    #[track_caller]
    fn defer_from(mut self, source: Option<W::Target>, end: End) -> Result<(), Error>
    where
        E: Send,
    {
        let deferred = Deferred::new(self.event, source, Location::caller());
        self.scope.defer_erased(deferred.with(self.extras), end)
    }

    fn queue(mut self, position: Position, callback: Callback<W>) -> Self {
        self.extras.callbacks.push((position, callback));
        self
    }
}

impl<E: Event, W: World> fmt::Debug for Prepared<'_, E, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prepared")
            .field("event", E::INFO)
            .field("to", &self.extras.targets)
            .finish_non_exhaustive()
    }
}
