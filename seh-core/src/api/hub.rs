//! The hub: holds the bindings, and sends events through them.

use alloc::vec::Vec;
use core::fmt;

use crate::engine::{Engine, Reader, Registry};
use crate::trace::Trace;
use crate::{
    Binder, Binding, BindingInfo, Chain, Error, Event, EventIn, Explanation, Limits, Listener,
    Outcome, Prepared, QueryIn, ReadScope, Scope, World,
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
///
/// # The example game
///
/// Most examples on the methods of `Hub`, [`Cx`](crate::Cx), [`Binder`] and [`Prepared`] start from
/// an empty `hub` and a world called `game`.
///
/// | Name | Is |
/// |---|---|
/// | `game` | A `Game`, whose targets are strings. `"room"` observes `"hero"`, and `"form"` is the parent of `"button"`. `game.log` is an empty `Vec<&str>`. |
/// | `Damage { to, amount }` | An event with the target `to`, and the stages `Aim` and `Modify`. |
/// | `HIT` | `Damage { to: "hero", amount: 10 }`. |
/// | `Click` | An event with no fields. |
/// | `Speed { of, value }` | A query with the target `of`, and the stages `Add` and `Multiply`. |
/// | `Shield(points)` | A listener that absorbs damage in `Modify`, until its points are gone. It is saved, and exposes `dyn Power`. |
/// | `Power` | A trait with the methods `stacks()` and `add_stacks(n)`. |
#[doc(alias("bus", "emitter", "dispatcher"))]
pub struct Hub<W: World> {
    pub(crate) engine: Engine<W>,
}

/// Sending.
impl<W: World> Hub<W> {
    /// A hub with no bindings.
    ///
    /// ```
    /// # use example_game::*;
    /// let hub = Hub::<Game>::new();
    /// assert!(hub.all_bindings().is_empty());
    /// ```
    #[must_use]
    pub fn new() -> Self {
        Self { engine: Engine::new(Registry::new(), Limits::default()) }
    }

    /// Sends `event` to its targets and their observers, then runs whatever it deferred.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.world.log.push("target"));
    /// hub.on("room").bind(|_: &mut Damage, cx| cx.world.log.push("observer"));
    ///
    /// hub.dispatch(&mut game, Damage { to: "hero", amount: 10 })?;
    /// assert_eq!(game.log, ["target", "observer"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first error that a handler returns, or a broken [limit](Limits). The hub keeps its
    /// bindings and stays usable; changes already made to the world are not undone.
    #[doc(alias("emit", "trigger", "send", "publish", "raise"))]
    #[inline]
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
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("form").bind(|_: &mut Click, cx| cx.world.log.push("parent"));
    /// hub.on("button").bind(|_: &mut Click, cx| cx.world.log.push("source"));
    ///
    /// hub.fire(&mut game, "button", Click)?;
    /// assert_eq!(game.log, ["source", "parent"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`dispatch`](Self::dispatch), and if the parents form a cycle.
    #[doc(alias("bubble", "propagate"))]
    #[inline]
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
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let outcome = hub.prepare(&mut game, HIT).tag("fire").dispatch()?;
    /// assert!(outcome.has_tag("fire"));
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn prepare<'a, E: EventIn<W>>(
        &'a mut self,
        world: &'a mut W,
        event: E,
    ) -> Prepared<'a, E, W> {
        Prepared::new(self.with(world), event)
    }

    /// Pairs the hub with its world, for code that also runs inside handlers.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let mut scope = hub.with(&mut game);
    /// scope.attach("hero", Shield(3));
    /// assert_eq!(scope.dispatch(HIT)?.event.amount, 7);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[inline]
    pub fn with<'a>(&'a mut self, world: &'a mut W) -> Scope<'a, W> {
        Scope { world, engine: &mut self.engine, stack: None }
    }

    /// Whether any binding anywhere could hear an `E`, so that work to build one can be skipped.
    /// Handlers of its ancestors count, and so does `bind_any` unless `E` is a query. Targets and
    /// options are ignored, so only `false` is certain.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("hero", Shield(3));
    /// assert!(hub.has_handlers::<Damage>() && !hub.has_handlers::<Click>());
    /// ```
    #[must_use]
    pub fn has_handlers<E: Event>(&self) -> bool {
        self.reader().has_handlers(E::INFO)
    }

    /// The limits on each outermost dispatch.
    #[must_use]
    pub fn limits(&self) -> &Limits {
        &self.engine.limits
    }

    /// Changes the limits. Forks inherit them; saves do not hold them.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.limits_mut().nesting = 16;
    /// assert_eq!(hub.clone().limits().nesting, 16);
    /// ```
    pub fn limits_mut(&mut self) -> &mut Limits {
        &mut self.engine.limits
    }

    /// What led to the handler, rule or callback behind the latest [`Error::Handler`]. Its last
    /// link is the innermost: the code that returned the error first. Forks start with none.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// # struct Game;
    /// # impl World for Game { type Target = u32; }
    /// #[derive(Event)]
    /// struct Pay;
    ///
    /// let mut hub = Hub::<Game>::new();
    /// hub.on_all().bind(|_: &mut Pay, _| Err("no gold".into()));
    ///
    /// assert!(hub.dispatch(&mut Game, Pay).is_err());
    /// let culprit = hub.last_failure().and_then(|chain| chain.links().last());
    /// assert_eq!(culprit.map(|link| link.event()), Some(Pay::INFO));
    /// ```
    #[must_use]
    pub fn last_failure(&self) -> Option<&Chain> {
        self.engine.last_failure.as_ref()
    }
}

/// Queries. [`Scope`], [`Cx`](crate::Cx) and [`QueryCx`](crate::QueryCx) have the same methods.
impl<W: World> Hub<W> {
    /// Works a query out. Nothing else changes, so any number of threads may ask at once.
    ///
    /// It gives what dispatching a plain child of `query` would give: the same route, order, guards,
    /// options, aborts and outcome. There are two differences. A `once` binding that it calls counts
    /// as ended only until this query returns, and `bind_any` handlers do not hear it.
    ///
    /// It is not traced, and never sets [`last_failure`](Self::last_failure). With up to 16 targets
    /// and 32 handlers it allocates nothing, apart from `abort_with` and errors.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, game) = new_game();
    /// hub.on("room").adjust(SpeedStage::Multiply, |speed, _| speed.value *= 2);
    /// hub.on("hero").once().adjust(SpeedStage::Add, |speed, _| speed.value += 1);
    ///
    /// for _ in 0..2 {
    ///     assert_eq!(hub.query(&game, Speed { of: "hero", value: 5 })?.event.value, 12);
    /// }
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first error that a handler returns, or a broken [limit](Limits). Queries that ask each
    /// other in a cycle give [`Error::Nesting`], which names their handlers.
    #[doc(alias("preview", "ask"))]
    #[inline]
    #[track_caller]
    pub fn query<Q: QueryIn<W>>(&self, world: &W, query: Q) -> Result<Outcome<Q>, Error> {
        self.read(world).query(query)
    }

    /// Like [`query`](Self::query), and also lists what each handler and rule did.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, game) = new_game();
    /// hub.on("hero").key("Boots").adjust(SpeedStage::Add, |speed, _| speed.value += 2);
    ///
    /// let steps = hub.explain(&game, Speed { of: "hero", value: 5 })?.steps;
    /// assert_eq!((&*steps[0].label, steps[0].before.value, steps[0].after.value), ("Boots", 5, 7));
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`query`](Self::query).
    #[doc(alias("tooltip", "breakdown"))]
    #[track_caller]
    pub fn explain<Q: QueryIn<W> + Clone>(
        &self,
        world: &W,
        query: Q,
    ) -> Result<Explanation<Q, W::Target>, Error> {
        self.read(world).explain(query)
    }

    /// Pairs the hub with its world, read-only, for code that also runs inside handlers and queries.
    /// [`ReadScope`] has an example.
    #[inline]
    pub fn read<'a>(&'a self, world: &'a W) -> ReadScope<'a, W> {
        ReadScope::of_hub(world, &self.engine)
    }
}

/// Listeners of any type, through a trait that they name in `#[seh::listener(exposes = dyn Trait)]`.
/// Each method is like its namesake without `_as`.
impl<W: World> Hub<W> {
    /// The listener attached as `binding`, if it exposes `T`.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("hero", Shield(3));
    /// assert_eq!(hub.listener_as::<dyn Power>(shield).map(Power::stacks), Some(3));
    /// ```
    #[must_use]
    pub fn listener_as<T: ?Sized + 'static>(&self, binding: Binding) -> Option<&T> {
        self.reader().listener(binding, |code| code.get_as())
    }

    /// The listener attached as `binding`, to change, if it exposes `T`.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("hero", Shield(3));
    /// if let Some(power) = hub.listener_as_mut::<dyn Power>(shield) {
    ///     power.add_stacks(2);
    /// }
    /// assert_eq!(hub.listener(shield), Some(&Shield(5)));
    /// ```
    #[must_use]
    pub fn listener_as_mut<T: ?Sized + 'static>(&mut self, binding: Binding) -> Option<&mut T> {
        self.engine.code_mut(binding)?.get_as_mut()
    }

    /// The listeners that `target` holds and that expose `T`, oldest first. `T` must be written as
    /// in `exposes`: `dyn Power` and `dyn Power + Send` are different types.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("hero", Shield(3));
    /// hub.attach("hero", Shield(4));
    /// let powers = hub.listeners_as::<dyn Power>("hero");
    /// assert_eq!(Vec::from_iter(powers.map(|(_, power)| power.stacks())), [3, 4]);
    /// ```
    pub fn listeners_as<T: ?Sized + 'static>(
        &self,
        target: W::Target,
    ) -> impl Iterator<Item = (Binding, &T)> {
        self.reader().listeners(target, |code| code.get_as())
    }

    /// Every listener that exposes `T`, and its holder, oldest first.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("ogre", Shield(3));
    /// let powers = hub.all_listeners_as::<dyn Power>();
    /// assert_eq!(Vec::from_iter(powers.map(|(_, holder, it)| (holder, it.stacks()))), [("ogre", 3)]);
    /// ```
    pub fn all_listeners_as<T: ?Sized + 'static>(
        &self,
    ) -> impl Iterator<Item = (Binding, W::Target, &T)> {
        self.reader().all_listeners(|code| code.get_as())
    }
}

/// Bindings. [`Scope`] and [`Cx`](crate::Cx) have the same methods.
impl<W: World> Hub<W> {
    /// Starts a binding that hears the events that reach `target`.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|hit: &mut Damage, _| hit.amount = 0);
    ///
    /// assert_eq!(hub.dispatch(&mut game, Damage { to: "hero", amount: 10 })?.event.amount, 0);
    /// assert_eq!(hub.dispatch(&mut game, Damage { to: "ogre", amount: 10 })?.event.amount, 10);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("subscribe", "listen", "observe", "connect", "add_listener", "addEventListener"))]
    pub fn on(&mut self, target: W::Target) -> Binder<'_, W> {
        Binder::new(&mut self.engine, Some(target))
    }

    /// Starts a binding that hears events wherever they are sent, after every target on the route.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on_all().bind(|hit: &mut Damage, cx| cx.world.log.push(hit.to));
    ///
    /// hub.dispatch(&mut game, Damage { to: "ogre", amount: 10 })?;
    /// assert_eq!(game.log, ["ogre"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("global", "add_observer"))]
    pub fn on_all(&mut self) -> Binder<'_, W> {
        Binder::new(&mut self.engine, None)
    }

    /// Binds all of `listener`'s methods on `target`. For options, use [`Binder::attach`].
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("hero", Shield(3));
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 7);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[track_caller]
    pub fn attach<L: Listener<W>>(&mut self, target: W::Target, listener: L) -> Binding {
        self.on(target).attach(listener)
    }

    /// Ends a binding: it is never called again, even by an event in flight. Callbacks that it has
    /// queued still run. It ignores `None`, and a binding that has already ended.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("hero", Shield(3));
    /// hub.disconnect(shield);
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 10);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("unsubscribe", "unbind", "off", "removeEventListener"))]
    pub fn disconnect(&mut self, binding: impl Into<Option<Binding>>) {
        self.engine.disconnect(binding.into());
    }

    /// Disconnects all that is bound on or owned by `target`, and drops the callbacks that those
    /// bindings have queued. Call it when a target leaves the world. Bindings elsewhere that only
    /// name it in [`from`](Binder::from) stay.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let own = hub.attach("priest", Shield(3));
    /// let gift = hub.on("hero").owned_by("priest").attach(Shield(3));
    ///
    /// hub.remove("priest");
    /// assert!(!hub.is_bound(own) && !hub.is_bound(gift));
    /// ```
    #[doc(alias("despawn"))]
    pub fn remove(&mut self, target: W::Target) {
        self.engine.remove(target);
    }

    /// Whether `binding` is still connected.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let dodge = hub.on("hero").once().bind(|_: &mut Damage, cx| cx.abort());
    /// assert!(hub.is_bound(dodge));
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert!(!hub.is_bound(dodge));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn is_bound(&self, binding: Binding) -> bool {
        self.reader().is_bound(binding)
    }

    /// The binding with this [`key`](Binder::key) on `target`. Pass `None` for an `on_all` binding.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.on("hero").key("shield").attach(Shield(3));
    /// assert_eq!(hub.keyed("hero", "shield"), Some(shield));
    /// assert_eq!(hub.keyed("ogre", "shield"), None);
    /// ```
    #[must_use]
    pub fn keyed(&self, target: impl Into<Option<W::Target>>, key: &str) -> Option<Binding> {
        self.reader().keyed(target.into(), key)
    }

    /// The binding with this [`setup`](Binder::setup) name, or the oldest if several have it. Use
    /// it in place of a kept id, which a load may change.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let truce = hub.on_all().setup("truce").bind(|_: &mut Damage, cx| cx.abort());
    /// assert_eq!(hub.named("truce"), Some(truce));
    /// ```
    #[must_use]
    pub fn named(&self, name: &str) -> Option<Binding> {
        self.reader().named(name)
    }

    /// The bindings on `target`, oldest first. Pass `None` for the `on_all` bindings.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.on("hero").priority(2).attach(Shield(3));
    ///
    /// let listed = hub.bindings("hero");
    /// assert_eq!((listed[0].binding, listed[0].priority), (shield, 2));
    /// ```
    #[must_use]
    pub fn bindings(&self, target: impl Into<Option<W::Target>>) -> Vec<BindingInfo<W::Target>> {
        self.reader().bindings(target.into())
    }

    /// Every binding, oldest first.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("hero", Shield(3));
    /// hub.on_all().bind(|_: &mut Click, _| ());
    ///
    /// let targets: Vec<_> = hub.all_bindings().iter().map(|info| info.target).collect();
    /// assert_eq!(targets, [Some("hero"), None]);
    /// ```
    #[must_use]
    pub fn all_bindings(&self) -> Vec<BindingInfo<W::Target>> {
        self.reader().all_bindings()
    }

    /// The listener attached as `binding`, if it is an `L` and no `&mut self` method of it is
    /// running.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("hero", Shield(12));
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(hub.listener(shield), Some(&Shield(2)));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn listener<L: Listener<W>>(&self, binding: Binding) -> Option<&L> {
        self.reader().listener(binding, |code| code.get())
    }

    /// The listener attached as `binding`, if it is an `L` and no method of it is running.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("hero", Shield(3));
    /// if let Some(Shield(points)) = hub.listener_mut(shield) {
    ///     *points += 5;
    /// }
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 2);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn listener_mut<L: Listener<W>>(&mut self, binding: Binding) -> Option<&mut L> {
        self.engine.code_mut(binding)?.get_mut()
    }

    /// The `L`s that `target` holds, oldest first. Any whose `&mut self` method is running is left
    /// out.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("hero", Shield(3));
    /// hub.attach("hero", Shield(4));
    /// assert_eq!(hub.listeners("hero").map(|(_, Shield(points))| points).sum::<i32>(), 7);
    /// ```
    pub fn listeners<L: Listener<W>>(
        &self,
        target: W::Target,
    ) -> impl Iterator<Item = (Binding, &L)> {
        self.reader().listeners(target, |code| code.get())
    }

    /// Every `L` and its holder, oldest first. Any whose `&mut self` method is running is left out.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("ogre", Shield(3));
    /// assert_eq!(Vec::from_iter(hub.all_listeners()), [(shield, "ogre", &Shield(3))]);
    /// ```
    pub fn all_listeners<L: Listener<W>>(&self) -> impl Iterator<Item = (Binding, W::Target, &L)> {
        self.reader().all_listeners(|code| code.get())
    }

    fn reader(&self) -> Reader<'_, W> {
        Reader::new(&self.engine, None)
    }
}

/// Copying, moving and suspending. None of these needs a listener's type. [`Scope`] and
/// [`Cx`](crate::Cx) have the same methods.
impl<W: World> Hub<W> {
    /// Binds a copy of `binding` on `to`, with its listener's present state and all its options but
    /// [`setup`](Binder::setup). The copy is not suspended. It replaces a binding with the same key
    /// on `to`. For `on_all`, `to` replaces the last owner, and the copy has no key.
    ///
    /// Returns `None` if the binding has ended, or is a listener whose `&mut self` method is
    /// running. A listener is asked for its hooks again, so this can panic as
    /// [`attach`](Binder::attach) does.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("hero", Shield(12));
    /// hub.dispatch(&mut game, HIT)?;
    ///
    /// let copy = hub.copy(shield, "ogre").unwrap();
    /// assert_eq!(hub.listener(copy), Some(&Shield(2)));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("duplicate"))]
    pub fn copy(&mut self, binding: Binding, to: W::Target) -> Option<Binding> {
        self.engine.copy(None, binding, to)
    }

    /// Moves `binding` to `to`, with its id, age, state, options and suspensions. It replaces a
    /// binding with the same key there; to swap two such, move one to a spare target first. For
    /// `on_all`, `to` replaces the last owner. Returns `false` if the binding has ended.
    ///
    /// Its handlers take no further part in the events in flight, though callbacks that they have
    /// queued still run. A running listener may move itself.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("ogre", Shield(3));
    /// assert!(hub.transfer(shield, "hero"));
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 7);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("move"))]
    pub fn transfer(&mut self, binding: Binding, to: W::Target) -> bool {
        self.engine.transfer(None, binding, to)
    }

    /// Silences `binding` until it is [resumed](Self::resume). It takes no turn and is not called,
    /// even if it is already queued, so it spends no `once` and blocks no fallback. Callbacks that
    /// it has queued still run. Suspensions are counted: two need two resumes.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("hero", Shield(3));
    /// hub.suspend(shield);
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 10);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("silence", "pause", "disable"))]
    pub fn suspend(&mut self, binding: Binding) {
        self.engine.suspend(binding);
    }

    /// Lifts one [suspension](Self::suspend). If there is none, it does nothing.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("hero", Shield(3));
    /// hub.suspend(shield);
    /// hub.resume(shield);
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 7);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("enable"))]
    pub fn resume(&mut self, binding: Binding) {
        self.engine.resume(binding);
    }

    /// Whether `binding` is connected and [suspended](Self::suspend).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let shield = hub.attach("hero", Shield(3));
    /// hub.suspend(shield);
    /// hub.suspend(shield);
    /// hub.resume(shield);
    /// assert!(hub.is_suspended(shield));
    /// ```
    #[must_use]
    pub fn is_suspended(&self, binding: Binding) -> bool {
        self.reader().is_suspended(binding)
    }
}

/// Tracing.
impl<W: World> Hub<W> {
    /// Starts to record a [`Trace`] of at most [`Limits::trace`](crate::Limits::trace) records.
    /// Forks do not record.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("hero", Shield(3));
    ///
    /// hub.start_trace();
    /// hub.dispatch(&mut game, HIT)?;
    /// assert!(hub.stop_trace().to_string().contains("amount 10 -> 7"));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("debug"))]
    pub fn start_trace(&mut self) {
        self.engine.tracer.start(self.engine.limits.trace);
    }

    /// Takes what has been recorded, and goes on recording. Empty if no trace was started.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.start_trace();
    /// for _ in 0..2 {
    ///     hub.dispatch(&mut game, HIT)?;
    ///     assert_eq!(hub.take_trace().events().len(), 1);
    /// }
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn take_trace(&mut self) -> Trace {
        self.engine.tracer.take()
    }

    /// Stops recording, and takes what has been recorded. [`start_trace`](Self::start_trace) has an
    /// example.
    pub fn stop_trace(&mut self) -> Trace {
        self.engine.tracer.stop()
    }
}

impl<W: World> Default for Hub<W> {
    fn default() -> Self {
        Self::new()
    }
}

impl<W: World> Clone for Hub<W> {
    fn clone(&self) -> Self {
        Self { engine: Engine::new(self.engine.registry.clone(), self.engine.limits) }
    }
}

impl<W: World> fmt::Debug for Hub<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hub")
            .field("bindings", &self.engine.registry.len())
            .field("limits", self.limits())
            .finish_non_exhaustive()
    }
}
