//! What a handler can see and do, beside changing the event.

use core::fmt::{self, Debug};
use core::marker::PhantomData;
use core::panic::Location;

use super::shared_methods::{changing_methods, query_methods, reading_methods};
use crate::engine::{Access, Callback, Deferred, End, Engine, Progress, Stack};
use crate::event::Step;
use crate::order::Position;
use crate::{
    Binding, Error, Event, EventIn, HandlerResult, Is, Outcome, Prepared, ReadScope, Scope, Stage,
    Subject, Tag, Waiting, World,
};

/// The second argument of a handler, rule or callback. It gives the world and the hub's methods,
/// and can abort, redirect or replace the event.
///
/// ```
/// # use seh::prelude::*;
/// # struct Game { log: Vec<i32> }
/// # impl World for Game { type Target = u32; }
/// #[derive(Event)]
/// #[event(stages(Modify))]
/// struct Damage(i32);
///
/// let (mut hub, mut game) = (Hub::<Game>::new(), Game { log: Vec::new() });
/// hub.on_all().bind(|hit: &mut Damage, cx| {
///     // Decide now, and act once every other handler has had its say.
///     let rolled = hit.0;
///     cx.finish(move |hit, cx| cx.world.log.extend([rolled, hit.0]));
///     cx.at(DamageStage::Modify, |hit, _| hit.0 /= 2);
/// });
///
/// hub.dispatch(&mut game, Damage(10))?;
/// assert_eq!(game.log, [10, 5]);
/// # Ok::<(), seh::Error>(())
/// ```
///
/// The methods' examples use [the example game](crate::Hub#the-example-game).
#[doc(alias("context"))]
pub struct Cx<'a, E: ?Sized, W: World> {
    /// The world.
    pub world: &'a mut W,
    engine: &'a mut Engine<W>,
    stack: &'a Stack<'a, W>,
    progress: &'a mut Progress<W::Target>,
    event: PhantomData<fn(&mut E)>,
}

/// Queueing callbacks. Each has this handler's priority. One queued for the step that is running
/// runs in it; one queued for a step that has passed never runs.
impl<E: Subject + ?Sized, W: World> Cx<'_, E, W> {
    /// Queues `f` for `stage`, of `E` or of an ancestor.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|hit: &mut Damage, cx| {
    ///     let half = hit.amount / 2;
    ///     cx.at(DamageStage::Modify, move |hit, _| hit.amount -= half);
    /// });
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 5);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[inline]
    #[track_caller]
    pub fn at<A: Event, P, R: HandlerResult>(
        &mut self,
        stage: impl Stage<A>,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) where
        E: Is<A, P>,
    {
        let position =
            Position::of(Step::Stage(stage.__index()), A::INFO, self.progress.caller.event);
        self.queue(position, f);
    }

    /// Queues `f` to run before the stages.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.start(|_, cx| cx.world.log.push("start")));
    /// hub.on("room").bind(|_: &mut Damage, cx| cx.world.log.push("collect"));
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["collect", "start"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[inline]
    #[track_caller]
    pub fn start<R: HandlerResult>(
        &mut self,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) {
        self.queue(Position::START, f);
    }

    /// Queues `f` to run after the stages, unless the event is aborted.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.finish(|_, cx| cx.world.log.push("finish")));
    /// hub.on("hero").at(DamageStage::Modify, |_, cx| cx.world.log.push("stage"));
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["stage", "finish"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[inline]
    #[track_caller]
    pub fn finish<R: HandlerResult>(
        &mut self,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) {
        self.queue(Position::FINISH, f);
    }

    /// Queues `f` to run if the event is aborted. It does not run if the event fails.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.on_abort(|_, cx| cx.world.log.push("phew")));
    /// hub.on("room").bind(|_: &mut Damage, cx| cx.abort());
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["phew"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[inline]
    #[track_caller]
    pub fn on_abort<R: HandlerResult>(
        &mut self,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) {
        self.queue(Position::ABORT, f);
    }

    #[inline]
    #[track_caller]
    fn queue<R: HandlerResult>(
        &mut self,
        position: Position,
        f: impl FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    ) {
        self.access().queue_callback(position, Callback::new(f));
    }
}

/// The event's course.
impl<'a, E: ?Sized, W: World> Cx<'a, E, W> {
    #[inline]
    pub(crate) fn new(access: &'a mut Access<'_, W>) -> Self {
        let Access { world, engine, progress, stack } = access;
        Self { world, engine, progress, stack, event: PhantomData }
    }

    fn access(&mut self) -> Access<'_, W> {
        Access {
            world: self.world,
            engine: self.engine,
            progress: self.progress,
            stack: self.stack,
        }
    }

    /// Vetoes the event, which cannot be undone. Collecting, or the running step, goes on to its
    /// end. Then only the `on_abort` handlers and callbacks run. In finish it is too late, and does
    /// nothing.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").finish(|_: &mut Damage, cx| cx.world.log.push("hurt"));
    /// hub.on("room").bind(|_: &mut Damage, cx| cx.abort());
    ///
    /// assert!(hub.dispatch(&mut game, HIT)?.is_aborted());
    /// assert!(game.log.is_empty());
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("cancel", "veto", "prevent_default", "preventDefault"))]
    pub fn abort(&mut self) {
        self.engine.abort(self.progress, None);
    }

    /// [`abort`](Self::abort), with a reason for [`Outcome::reason`] and the trace. The first
    /// reason given is kept.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.abort_with("dodged"));
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.reason(), Some(&"dodged"));
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn abort_with(&mut self, reason: impl Debug + Send + 'static) {
        if self.engine.abort(self.progress, Some(&reason)) {
            self.progress.status.offer_reason(reason);
        }
    }

    /// Ends collecting at once: no other binding gets a turn. What is queued still executes. Once
    /// collecting is over, it changes nothing.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("button").bind(|_: &mut Click, cx| cx.stop());
    /// hub.on("form").bind(|_: &mut Click, cx| cx.world.log.push("bubbled"));
    ///
    /// assert!(hub.fire(&mut game, "button", Click)?.is_stopped());
    /// assert!(game.log.is_empty());
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("stop_propagation", "stopPropagation", "consume"))]
    pub fn stop(&mut self) {
        self.engine.stop(self.progress);
    }

    /// Whether the event has been aborted.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.abort());
    /// hub.on("room").bind(|_: &mut Damage, cx| {
    ///     if cx.is_aborted() {
    ///         cx.world.log.push("too late");
    ///     }
    /// });
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["too late"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn is_aborted(&self) -> bool {
        self.progress.status.is_aborted()
    }

    /// Whether the event has been stopped.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("button").finish(|_: &mut Click, cx| cx.set_attr(cx.is_stopped()));
    /// hub.on("form").bind(|_: &mut Click, cx| cx.stop());
    /// assert_eq!(hub.fire(&mut game, "button", Click)?.attr(), Some(&true));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn is_stopped(&self) -> bool {
        self.progress.status.is_stopped()
    }

    /// The reason that the event was aborted with, if it is an `R`.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.abort_with("dodged"));
    /// hub.on("hero").on_abort(|_: &mut Damage, cx| {
    ///     let reason = cx.reason::<&str>().copied();
    ///     cx.world.log.extend(reason);
    /// });
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["dodged"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn reason<R: 'static>(&self) -> Option<&R> {
        self.progress.status.reason()
    }

    /// The reason that the event was aborted with, whatever its type, for printing.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.abort_with(404));
    /// hub.on("hero").on_abort(|_: &mut Damage, cx| cx.set_attr(format!("{:?}", cx.reason_debug())));
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.attr(), Some(&String::from("Some(404)")));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn reason_debug(&self) -> Option<&dyn Debug> {
        self.progress.status.reason_debug()
    }

    /// The binding that is running, or that queued this callback. Rules and `prepare`'s
    /// callbacks have none.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let id = hub.on("hero").bind(|_: &mut Damage, cx| cx.set_attr(cx.binding()));
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.attr(), Some(&Some(id)));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn binding(&self) -> Option<Binding> {
        self.progress.caller.origin.binding(&self.engine.registry)
    }

    /// The target that this handler is bound on. `on_all` bindings and rules have none.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("room").bind(|hit: &mut Damage, cx| {
    ///     let here = cx.target().unwrap();
    ///     cx.world.log.extend([hit.to, here]);
    /// });
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["hero", "room"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("currentTarget"))]
    #[must_use]
    pub fn target(&self) -> Option<W::Target> {
        self.progress.caller.origin.target(&self.engine.registry)
    }

    /// The present holder of the running [binding](Self::binding): its target or, after `on_all`,
    /// its last owner. Unlike a method's `holder`, it follows a [`transfer`](Self::transfer).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on_all().owned_by("ogre").bind(|_: &mut Damage, cx| {
    ///     let holder = cx.holder();
    ///     cx.world.log.extend(holder);
    /// });
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["ogre"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn holder(&self) -> Option<W::Target> {
        self.progress.caller.origin.holder(&self.engine.registry)
    }

    /// Where the event was fired. A dispatched event has no source.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("form").bind(|_: &mut Click, cx| {
    ///     let source = cx.source();
    ///     cx.world.log.extend(source);
    /// });
    ///
    /// hub.fire(&mut game, "button", Click)?;
    /// assert_eq!(game.log, ["button"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn source(&self) -> Option<W::Target> {
        self.progress.source
    }

    /// Whether this handler's target is one of the event's own, or its source, and does not
    /// only observe it. This follows a [`reroute`](Self::reroute).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("room").bind(|hit: &mut Damage, cx| hit.amount -= if cx.is_direct() { 5 } else { 1 });
    ///
    /// assert_eq!(hub.dispatch(&mut game, Damage { to: "room", amount: 10 })?.event.amount, 5);
    /// assert_eq!(hub.dispatch(&mut game, Damage { to: "hero", amount: 10 })?.event.amount, 9);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn is_direct(&self) -> bool {
        self.engine.is_direct(self.progress, self.stack)
    }
}

/// Order, redirection, replacement and choice.
impl<E: ?Sized, W: World> Cx<'_, E, W> {
    /// Sorts what now waits in this event by `key`, lowest first, among equal step and priority.
    ///
    /// Equal keys keep their order, and `key` is called once for each waiting call. A callback is
    /// sorted with the binding that queued it. Rules, and callbacks that have no binding, go first.
    /// What is queued later follows, so call this once collecting is over, such as in a `start`
    /// rule.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// # struct Game(Vec<&'static str>);
    /// # impl World for Game { type Target = u32; }
    /// #[derive(Event)]
    /// #[event(world = Game, stages(Trigger))]
    /// #[event(start = |_, cx| cx.order_by(|waiting, _| waiting.binding))]
    /// struct Death(#[event(target)] u32);
    ///
    /// let (mut hub, mut game) = (Hub::<Game>::new(), Game(Vec::new()));
    /// hub.on_all().at(DeathStage::Trigger, |_, cx| cx.world.0.push("older"));
    /// hub.on(1).at(DeathStage::Trigger, |_, cx| cx.world.0.push("younger"));
    ///
    /// hub.dispatch(&mut game, Death(1))?;
    /// assert_eq!(game.0, ["older", "younger"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("sort"))]
    pub fn order_by<K: Ord>(&mut self, mut key: impl FnMut(&Waiting<W::Target>, &W) -> K) {
        self.engine.order_by(self.progress, self.stack, |waiting| key(waiting, self.world));
    }

    /// Works the route out again, from the event's fields and the world as they are when the
    /// running call returns. While the event is collecting, that waits until collecting ends.
    ///
    /// New targets are visited, and what waits for those that are left out does not run. Callbacks
    /// that this call queues run whatever the route. No handler hears the event twice. In `on_abort`
    /// code it does nothing.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("hero", Shield(1));
    /// hub.attach("guard", Shield(3));
    /// hub.on("hero").at(DamageStage::Aim, |hit, cx| {
    ///     hit.to = "guard";
    ///     cx.reroute();
    /// });
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 7);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("redirect", "retarget"))]
    pub fn reroute(&mut self) {
        self.engine.request_reroute(self.progress, self.stack);
    }

    /// Dispatches `event` at once, in place of the running one, and returns its outcome.
    ///
    /// The running event is aborted, and is over when the running handler returns. Only its
    /// `on_abort` handlers and callbacks that are already queued still run.
    ///
    /// Every handler hears the new event afresh, except this one and those that made the running
    /// event a replacement. So replace in a stage ahead of those that modify.
    ///
    /// In finish it only sends. If the running event was aborted before this handler was called, it
    /// sends nothing, and returns an aborted outcome.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// # struct Hand(u32);
    /// # impl World for Hand { type Target = u32; }
    /// #[derive(Event)]
    /// #[event(world = Hand, stages(Replace, Take(run = |_, cx| cx.world.0 += 1)))]
    /// struct Draw;
    ///
    /// let (mut hub, mut hand) = (Hub::<Hand>::new(), Hand(0));
    /// hub.on_all().at(DrawStage::Replace, |_, cx| {
    ///     cx.replace(Draw)?;
    ///     cx.replace(Draw)?;
    ///     Ok(())
    /// });
    ///
    /// assert!(hub.dispatch(&mut hand, Draw)?.is_replaced());
    /// assert_eq!(hand.0, 2);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`dispatch`](Self::dispatch).
    #[doc(alias("instead"))]
    #[track_caller]
    pub fn replace<N: EventIn<W>>(&mut self, mut event: N) -> Result<Outcome<N>, Error> {
        let status = self.access().replace(&mut event, Location::caller()).map_err(Error::unbox)?;
        Ok(Outcome { event, status })
    }

    /// Whether the event has been [replaced](Self::replace).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").start(|_: &mut Damage, cx| Ok(cx.replace(Click).map(drop)?));
    /// hub.on("hero").on_abort(|_: &mut Damage, cx| {
    ///     let how = if cx.is_replaced() { "replaced" } else { "vetoed" };
    ///     cx.world.log.push(how);
    /// });
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["replaced"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn is_replaced(&self) -> bool {
        self.progress.status.is_replaced()
    }

    /// Has a player pick one of `options`. `prompt` says what is asked, and of whom.
    ///
    /// Nobody is asked if there is one option. Otherwise the answer comes from
    /// [`World::answer_choice`], or else from the running [`attempt`](crate::Hub::attempt).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").finish(|_: &mut Damage, cx| {
    ///     let reaction = cx.choose("What now?", ["fight", "flee"])?;
    ///     cx.world.log.push(reaction);
    ///     Ok(())
    /// });
    ///
    /// let attempt = hub.attempt(&mut game, &[1], |scope| scope.dispatch(HIT))?;
    /// assert!(matches!(attempt, seh::Attempt::Done(_)));
    /// assert_eq!(game.log, ["flee"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoOptions`], [`Error::Unanswered`] or [`Error::BadAnswer`]. Pass it on with `?`.
    /// The last two fail the dispatch even if you do not.
    #[doc(alias("ask", "prompt"))]
    pub fn choose<T: Debug + Send + Sync + 'static>(
        &mut self,
        prompt: impl Debug + Send + Sync + 'static,
        options: impl IntoIterator<Item = T>,
    ) -> Result<T, Error> {
        self.scope().choose(prompt, options)
    }
}

/// Tags and attributes.
impl<E: ?Sized, W: World> Cx<'_, E, W> {
    /// Whether the event carries the tag `value`.
    ///
    /// That includes `tag` and `tags` fields, even those of a descendant that this handler cannot
    /// see. The handler has the event borrowed, so those are compared by a 64-bit hash, taken just
    /// before the handler was called.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|hit: &mut Damage, cx| {
    ///     if cx.has_tag("fire") {
    ///         hit.amount *= 2;
    ///     }
    /// });
    /// assert_eq!(hub.prepare(&mut game, HIT).tag("fire").dispatch()?.event.amount, 20);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn has_tag(&self, value: impl Tag) -> bool {
        self.engine.has_tag(self.progress, &value)
    }

    /// Tags the event, for the filters of the bindings whose turn is still to come.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.add_tag("loud"));
    /// hub.on("room").when(tag("loud")).bind(|_: &mut Damage, cx| cx.world.log.push("echo"));
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["echo"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn add_tag(&mut self, value: impl Tag) {
        self.engine.add_tag(self.progress, self.stack, value);
    }

    /// The event's attribute of type `A`.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// struct Bonus(i32);
    ///
    /// hub.on("hero").bind(|hit: &mut Damage, cx| {
    ///     if let Some(Bonus(bonus)) = cx.attr() {
    ///         hit.amount += bonus;
    ///     }
    /// });
    /// assert_eq!(hub.prepare(&mut game, HIT).attr(Bonus(2)).dispatch()?.event.amount, 12);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn attr<A: 'static>(&self) -> Option<&A> {
        self.progress.status.attr()
    }

    /// The event's attribute of type `A`, to change.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// struct Witnesses(u32);
    ///
    /// hub.on("room").bind(|_: &mut Damage, cx| {
    ///     if let Some(Witnesses(count)) = cx.attr_mut() {
    ///         *count += 1;
    ///     }
    /// });
    ///
    /// let outcome = hub.prepare(&mut game, HIT).attr(Witnesses(0)).dispatch()?;
    /// assert!(matches!(outcome.attr(), Some(Witnesses(1))));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn attr_mut<A: 'static>(&mut self) -> Option<&mut A> {
        self.progress.status.attr_mut()
    }

    /// Sets the event's attribute of type `A`: a note that handlers pass to each other and to the
    /// sender, without the event's type knowing of it.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// struct Critical;
    ///
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.set_attr(Critical));
    /// assert!(hub.dispatch(&mut game, HIT)?.attr::<Critical>().is_some());
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn set_attr<A: Send + 'static>(&mut self, value: A) {
        self.progress.status.set_attr(value);
    }

    /// Takes the event's attribute of type `A`.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// struct Poison;
    ///
    /// hub.on("hero").bind(|_: &mut Damage, cx| _ = cx.take_attr::<Poison>());
    /// assert!(hub.prepare(&mut game, HIT).attr(Poison).dispatch()?.attr::<Poison>().is_none());
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn take_attr<A: 'static>(&mut self) -> Option<A> {
        self.progress.status.take_attr()
    }
}

/// Other events, and bindings.
impl<'a, E: ?Sized, W: World> Cx<'a, E, W> {
    /// Sends `event` to its targets and their observers, and resolves it fully before returning.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("ogre", Shield(3));
    /// hub.on("hero").bind(|hit: &mut Damage, cx| {
    ///     hit.amount -= cx.dispatch(Damage { to: "ogre", amount: 4 })?.event.amount;
    ///     Ok(())
    /// });
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 9);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first error that a handler returns, or a broken limit. Pass it on with `?`.
    #[doc(alias("emit", "trigger", "send"))]
    #[inline]
    #[track_caller]
    pub fn dispatch<N: EventIn<W>>(&mut self, event: N) -> Result<Outcome<N>, Error> {
        self.scope().dispatch(event)
    }

    /// Sends `event` to `source`, then to each parent, and resolves it fully before returning.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("form").bind(|_: &mut Click, cx| cx.world.log.push("clicked"));
    /// hub.on("hero").finish(|_: &mut Damage, cx| {
    ///     cx.fire("button", Click)?;
    ///     Ok(())
    /// });
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["clicked"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`dispatch`](Self::dispatch), and if the parents form a cycle.
    #[inline]
    #[track_caller]
    pub fn fire<N: EventIn<W>>(
        &mut self,
        source: W::Target,
        event: N,
    ) -> Result<Outcome<N>, Error> {
        self.scope().fire(source, event)
    }

    /// Dispatches `event` after the outermost one, first in first out, before the outermost call
    /// returns. It is dropped if this event fails, but not if it is aborted.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.defer(Damage { to: "ogre", amount: 1 }));
    /// hub.on_all().finish(|hit: &mut Damage, cx| cx.world.log.push(hit.to));
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["hero", "ogre"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("enqueue", "later"))]
    #[track_caller]
    pub fn defer<N: EventIn<W> + Send>(&mut self, event: N) {
        let stack = self.stack.sent_by(&self.progress.caller);
        self.engine.defer(&stack, Deferred::new(event, None, Location::caller()), End::Back);
    }

    /// Like [`defer`](Self::defer), but `event` goes to the front of the deferred events. So the
    /// last one that is put there runs first.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| {
    ///     cx.defer(Damage { to: "ogre", amount: 1 });
    ///     cx.defer_front(Damage { to: "guard", amount: 1 });
    /// });
    /// hub.on_all().finish(|hit: &mut Damage, cx| cx.world.log.push(hit.to));
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["hero", "guard", "ogre"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[track_caller]
    pub fn defer_front<N: EventIn<W> + Send>(&mut self, event: N) {
        let stack = self.stack.sent_by(&self.progress.caller);
        self.engine.defer(&stack, Deferred::new(event, None, Location::caller()), End::Front);
    }

    /// Adds extras to one nested event before it is sent. See
    /// [`Hub::prepare`](crate::Hub::prepare).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").when(!tag("echo")).finish(|_: &mut Damage, cx| {
    ///     cx.prepare(HIT).tag("echo").dispatch()?;
    ///     Ok(())
    /// });
    /// hub.on("room").when(tag("echo")).bind(|_: &mut Damage, cx| cx.world.log.push("echo"));
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["echo"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn prepare<N: EventIn<W>>(&mut self, event: N) -> Prepared<'_, N, W> {
        Prepared::new(self.scope(), event)
    }

    /// The hub and the world, for a function that the main loop calls too.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// fn protect(scope: &mut Scope<Game>) {
    ///     scope.attach("hero", Shield(3));
    ///     scope.world.log.push("protected");
    /// }
    ///
    /// hub.on("hero").finish(|_: &mut Damage, cx| protect(&mut cx.scope()));
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 7);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[inline]
    pub fn scope(&mut self) -> Scope<'_, W> {
        let stack = Some(self.stack.sent_by(&self.progress.caller));
        Scope { world: self.world, engine: self.engine, stack }
    }

    /// Disconnects the [binding](Self::binding) that is running. For a listener, that ends all its
    /// methods.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let ward = hub.on("hero").bind(|hit: &mut Damage, cx| {
    ///     if hit.amount > 5 {
    ///         cx.detach();
    ///     }
    /// });
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert!(!hub.is_bound(ward));
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn detach(&mut self) {
        self.disconnect(self.binding());
    }

    /// The hub and the world, read-only, for a function that the screen calls too. [`ReadScope`]
    /// has an example.
    #[inline]
    pub fn read(&self) -> ReadScope<'_, W> {
        ReadScope::of_scope(
            self.world,
            self.engine,
            Some(self.stack.sent_by(&self.progress.caller)),
        )
    }

    query_methods!();
    reading_methods!();
    changing_methods!();

    fn stack(&self) -> Option<&Stack<'a, W>> {
        Some(self.stack)
    }
}

impl<E: ?Sized, W: World> Debug for Cx<'_, E, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cx")
            .field("event", self.progress.caller.event)
            .field("binding", &self.binding())
            .field("target", &self.target())
            .field("source", &self.source())
            .field("aborted", &self.is_aborted())
            .finish_non_exhaustive()
    }
}
