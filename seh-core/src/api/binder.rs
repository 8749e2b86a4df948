//! The builder that makes a binding.

use alloc::sync::Arc;
use core::any::TypeId;
use core::fmt;
use core::marker::PhantomData;
use core::panic::Location;

use crate::engine::{Code, Engine, ErasedListener, NewBinding, adjuster, closure};
use crate::event::Step;
use crate::order::Position;
use crate::order::constraints::Side;
use crate::registry::{Flags, HandlerName, HandlerSpec, HandlerSpecs, SharedOptions};
use crate::{
    AnyEvent, AnyListener, Binding, Cx, EventIn, Filter, HandlerResult, Listener, QueryCx, QueryIn,
    Stage, Subject, World,
};

/// A binding in the making, from [`on`](crate::Hub::on) or [`on_all`](crate::Hub::on_all).
///
/// Add any options, then end with [`bind`](Self::bind), [`at`](Self::at), [`start`](Self::start),
/// [`finish`](Self::finish), [`on_abort`](Self::on_abort), [`bind_any`](Self::bind_any),
/// [`adjust`](Self::adjust), [`attach`](Self::attach) or [`attach_any`](Self::attach_any).
/// `C` is the event that [`only_if`](Self::only_if) was given.
///
/// ```
/// # use seh::prelude::*;
/// # struct Game;
/// # impl World for Game { type Target = u32; }
/// #[derive(Event)]
/// #[event(stages(Modify))]
/// struct Damage {
///     #[event(target)]
///     victim: u32,
///     amount: i32,
/// }
///
/// let mut hub = Hub::<Game>::new();
/// hub.on(1).at(DamageStage::Modify, |hit, _| hit.amount -= 3);
/// hub.on(1).once().priority(1).at(DamageStage::Modify, |hit, _| hit.amount *= 2);
///
/// let mut hit = || hub.dispatch(&mut Game, Damage { victim: 1, amount: 10 });
/// assert_eq!(hit()?.event.amount, 17);
/// assert_eq!(hit()?.event.amount, 7);
/// # Ok::<(), seh::Error>(())
/// ```
///
/// The methods' examples use [the example game](crate::Hub#the-example-game).
#[must_use = "nothing is bound until you end with `bind`, `at`, `start`, `finish`, `on_abort`, `bind_any`, `adjust` or `attach`"]
pub struct Binder<'a, W: World, C: ?Sized = Unconditional> {
    engine: &'a mut Engine<W>,
    target: Option<W::Target>,
    priority: i32,
    options: SharedOptions<W>,
    tested: PhantomData<fn(&C)>,
}

/// Marks a [`Binder`] that has no `only_if`, and so takes a handler for any event.
#[derive(Debug)]
#[non_exhaustive]
pub struct Unconditional;

/// Marks a [`Binder`] that has [`unless_aborted`](Binder::unless_aborted), and so takes only a
/// closure. `C` is its marker from before.
#[derive(Debug)]
pub struct UnlessAborted<C: ?Sized>(PhantomData<C>);

/// Holds a handler to the event type that its `only_if` takes. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`only_if` takes a `{Self}`, but this handler takes a `{E}`",
    note = "`only_if` and its handler take the same event type"
)]
pub trait Accepts<E: ?Sized>: sealed::Sealed {}

#[diagnostic::do_not_recommend]
impl<E: ?Sized> Accepts<E> for Unconditional {}
#[diagnostic::do_not_recommend]
impl<E: Subject + ?Sized> Accepts<E> for E {}
#[diagnostic::do_not_recommend]
impl<C: Accepts<E> + ?Sized, E: ?Sized> Accepts<E> for UnlessAborted<C> {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Unconditional {}
    impl<C: ?Sized> Sealed for super::UnlessAborted<C> {}
    impl<E: crate::Subject + ?Sized> Sealed for E {}
}

impl<'a, W: World> Binder<'a, W> {
    pub(crate) fn new(engine: &'a mut Engine<W>, target: Option<W::Target>) -> Self {
        Self { engine, target, priority: 0, options: SharedOptions::NONE, tested: PhantomData }
    }

    /// Binds all of `listener`'s `#[on]` methods, under one [`Binding`].
    ///
    /// The options apply to every method, on top of its own; priorities add up, and `once`
    /// ends the whole listener. Methods are given the id of its *holder*: the target or, after
    /// `on_all`, the last owner.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("room").direct().attach(Shield(3));
    ///
    /// assert_eq!(hub.dispatch(&mut game, Damage { to: "hero", amount: 10 })?.event.amount, 10);
    /// assert_eq!(hub.dispatch(&mut game, Damage { to: "room", amount: 10 })?.event.amount, 7);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// - After `on_all` without [`owned_by`](Self::owned_by), since there is no id to give.
    /// - After [`before`](Self::before) or [`after`](Self::after), which go in a method's `#[on]`.
    /// - If the listener's hooks give it more than 65,536 handlers.
    #[track_caller]
    pub fn attach<L: Listener<W>>(self, listener: L) -> Binding {
        self.attach_any(AnyListener(ErasedListener::new(listener)))
    }

    /// [`attach`](Self::attach), for a listener whose type is not known. The binding is like any
    /// other.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let effect = seh::AnyListener::new(Shield(3));
    /// let shield = hub.on("hero").attach_any(effect);
    /// assert_eq!(hub.listener(shield), Some(&Shield(3)));
    /// ```
    ///
    /// # Panics
    ///
    /// As for [`attach`](Self::attach).
    #[track_caller]
    pub fn attach_any(self, AnyListener(listener): AnyListener<W>) -> Binding {
        assert!(
            self.options.holder(self.target).is_some(),
            "a listener attached with `on_all` needs `.owned_by(id)`: its methods are given that id"
        );
        assert!(
            !self.is_constrained(),
            "`before` and `after` cannot go before `attach`: write them in a method's `#[on]`"
        );
        match listener.into_binding(self.target, self.priority, self.options, Location::caller()) {
            Ok(new) => self.engine.bind(new),
            Err(too_many) => panic!("{too_many}"),
        }
    }
}

/// Options.
impl<'a, W: World, C: ?Sized> Binder<'a, W, C> {
    /// Disconnects the binding just before its handler's first call.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").once().bind(|_: &mut Damage, cx| cx.abort());
    ///
    /// assert!(hub.dispatch(&mut game, HIT)?.is_aborted());
    /// assert!(!hub.dispatch(&mut game, HIT)?.is_aborted());
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn once(self) -> Self {
        self.flag(Flags::ONCE)
    }

    /// Higher runs first: among one target's handlers while collecting, and across all targets
    /// within a stage. Callbacks that the handler queues inherit it. The default is 0.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").at(DamageStage::Modify, |hit, _| hit.amount -= 3);
    /// hub.on("room").priority(1).at(DamageStage::Modify, |hit, _| hit.amount *= 2);
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 10 * 2 - 3);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("order"))]
    pub fn priority(mut self, priority: i32) -> Self {
        self.priority = priority;
        self
    }

    /// Hears only events that match `filter`, tested at the binding's turn in collecting. Several
    /// filters must all match.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").when(tag("fire")).bind(|_: &mut Damage, cx| cx.abort());
    ///
    /// assert!(hub.prepare(&mut game, HIT).tag("fire").dispatch()?.is_aborted());
    /// assert!(!hub.dispatch(&mut game, HIT)?.is_aborted());
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("filter"))]
    pub fn when(mut self, filter: Filter) -> Self {
        self.options.make_mut().conditions.add_filter(filter);
        self
    }

    /// Calls the handler only if `test` passes. It runs just before the call. A failed test does
    /// not use up [`once`](Self::once). Several tests must all pass.
    ///
    /// Annotate the closure's event, as in `|hit: &Damage, world| ..`.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").only_if(|hit: &Damage, _| hit.amount < 5).bind(|_, cx| cx.abort());
    ///
    /// assert!(hub.dispatch(&mut game, Damage { to: "hero", amount: 4 })?.is_aborted());
    /// assert!(!hub.dispatch(&mut game, Damage { to: "hero", amount: 5 })?.is_aborted());
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("run_if", "condition"))]
    pub fn only_if<E>(
        mut self,
        test: impl Fn(&E, &W) -> bool + Send + Sync + 'static,
    ) -> Binder<'a, W, E>
    where
        E: Subject + ?Sized,
        C: Accepts<E>,
    {
        self.options.make_mut().conditions.add_test(move |_, _, event, world| test(event, world));
        let Self { engine, target, priority, options, .. } = self;
        Binder { engine, target, priority, options, tested: PhantomData }
    }

    /// Does not call the closure if the event is already aborted, so that it spends no
    /// [`once`](Self::once). An abort lets the running step go on to its end, so without this, two
    /// effects that could each prevent one death would both be spent.
    ///
    /// It is code, as [`only_if`](Self::only_if) is, so a save does not hold it. For a listener, write
    /// it in a method's `#[on]`.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let wards = [(); 2].map(|()| {
    ///     hub.on("hero").once().unless_aborted().at(DamageStage::Aim, |_, cx| cx.abort())
    /// });
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(wards.map(|ward| hub.is_bound(ward)), [false, true]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn unless_aborted(mut self) -> Binder<'a, W, UnlessAborted<C>> {
        self.options.make_mut().conditions.unless_aborted = true;
        let Self { engine, target, priority, options, .. } = self;
        Binder { engine, target, priority, options, tested: PhantomData }
    }

    /// Runs the closure before each handler that waits for the same step, on any target, and has
    /// `name` as its [`key`](Self::key) or its [`setup`](Self::setup) name. It may be repeated.
    ///
    /// - It beats priority and [`order_by`](Cx::order_by), and holds again after a reroute.
    /// - Nothing moves if it holds already. Otherwise the closure moves next to the handler that it
    ///   names, and to that handler's side of the step's rule. Handlers that have no constraint keep
    ///   their order, wherever the constraints allow.
    /// - A name that no waiting handler has is ignored. A handler never matches itself. Callbacks,
    ///   and handlers that a reroute has left out, are not matched.
    /// - A cycle fails the event with [`Error::OrderConflict`](crate::Error::OrderConflict), when
    ///   collecting or a reroute ends.
    /// - It is code, so a save does not hold it.
    /// - It does not order collecting. So [`bind`](Self::bind), [`bind_any`](Self::bind_any) and
    ///   [`attach`](Self::attach) panic after it.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").key("armour").priority(5).at(DamageStage::Modify, |hit, _| hit.amount -= 3);
    /// hub.on_all().before("armour").at(DamageStage::Modify, |hit, _| hit.amount *= 2);
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 10 * 2 - 3);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn before(self, name: impl Into<Arc<str>>) -> Self {
        self.constrain(Side::Before, HandlerName::Text(name.into()))
    }

    /// Runs the closure after each handler that has `name`. See [`before`](Self::before).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").after("rage").at(DamageStage::Modify, |hit, _| hit.amount -= 3);
    /// hub.on_all().setup("rage").at(DamageStage::Modify, |hit, _| hit.amount *= 2);
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 10 * 2 - 3);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn after(self, name: impl Into<Arc<str>>) -> Self {
        self.constrain(Side::After, HandlerName::Text(name.into()))
    }

    /// Runs the closure before the methods of each `L`. See [`before`](Self::before).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.attach("hero", Shield(3));
    /// hub.on_all().before_listener::<Shield>().at(DamageStage::Modify, |hit, _| hit.amount *= 2);
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 10 * 2 - 3);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn before_listener<L: Listener<W>>(self) -> Self {
        self.constrain(Side::Before, HandlerName::Listener(TypeId::of::<L>()))
    }

    /// Runs the closure after the methods of each `L`. See [`before`](Self::before).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").after_listener::<Shield>().at(DamageStage::Modify, |hit, _| hit.amount *= 2);
    /// hub.attach("room", Shield(3));
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, (10 - 3) * 2);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn after_listener<L: Listener<W>>(self) -> Self {
        self.constrain(Side::After, HandlerName::Listener(TypeId::of::<L>()))
    }

    /// Hears only events fired at `source`, ahead of the target's other handlers of equal priority.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("form").from("button").bind(|_: &mut Click, _| ());
    ///
    /// assert!(hub.fire(&mut game, "button", Click)?.was_heard());
    /// assert!(!hub.fire(&mut game, "form", Click)?.was_heard());
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn from(mut self, source: W::Target) -> Self {
        self.options.make_mut().source = Some(source);
        self
    }

    /// Runs after the target's other bindings, and only if none of them was called or queued.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("button").fallback().bind(|_: &mut Click, cx| cx.world.log.push("default"));
    /// hub.on("button").once().bind(|_: &mut Click, cx| cx.world.log.push("special"));
    ///
    /// hub.fire(&mut game, "button", Click)?;
    /// hub.fire(&mut game, "button", Click)?;
    /// assert_eq!(game.log, ["special", "default"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn fallback(self) -> Self {
        self.flag(Flags::FALLBACK)
    }

    /// Hears an event only if the binding's target is one that the event names, or its source, and
    /// not an observer or a parent. After `on_all` there is no target, so it hears nothing.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("room").direct().bind(|_: &mut Damage, cx| cx.abort());
    ///
    /// assert!(hub.dispatch(&mut game, Damage { to: "room", amount: 10 })?.is_aborted());
    /// assert!(!hub.dispatch(&mut game, Damage { to: "hero", amount: 10 })?.is_aborted());
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn direct(self) -> Self {
        self.flag(Flags::DIRECT)
    }

    /// Names the binding on its target, replacing any that has that name there.
    /// [`keyed`](crate::Hub::keyed) looks it up.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").key("shield").attach(Shield(5));
    /// hub.on("hero").key("shield").attach(Shield(3));
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 7);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn key(mut self, name: impl Into<Arc<str>>) -> Self {
        self.options.make_mut().key = Some(name.into());
        self
    }

    /// Ends the binding when `owner` is [removed](crate::Hub::remove), as well as when its target
    /// is. Given again, it adds an owner, and removing any of them ends the binding.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let gift = hub.on("hero").owned_by("priest").attach(Shield(3));
    /// hub.remove("priest");
    /// assert!(!hub.is_bound(gift));
    /// ```
    pub fn owned_by(mut self, owner: W::Target) -> Self {
        self.options.make_mut().add_owner(owner);
        self
    }

    /// Marks the binding as set-up code, which the program binds again before it loads a save.
    /// A save keeps `name` in place of the closure, so it must be unique in the hub.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on_all().setup("truce").bind(|_: &mut Damage, cx| cx.abort());
    /// assert!(hub.save().is_ok());
    ///
    /// hub.on_all().bind(|_: &mut Damage, cx| cx.abort());
    /// assert!(hub.save().is_err());
    /// ```
    pub fn setup(mut self, name: impl Into<Arc<str>>) -> Self {
        self.options.make_mut().setup = Some(name.into());
        self
    }

    fn constrain(mut self, side: Side, name: HandlerName) -> Self {
        self.options.make_mut().conditions.constraints.push((side, name));
        self
    }

    fn is_constrained(&self) -> bool {
        self.options.get().is_some_and(|options| !options.conditions.constraints.is_empty())
    }

    fn flag(mut self, flag: Flags) -> Self {
        self.options.make_mut().flags |= flag;
        self
    }
}

/// Handlers.
impl<W: World, C: ?Sized> Binder<'_, W, C> {
    /// Calls `f` while an `E`, or a descendant, is collecting: the time to veto it, stop it, or
    /// queue callbacks for its stages.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|hit: &mut Damage, cx| {
    ///     if hit.amount > 5 {
    ///         cx.abort();
    ///     }
    /// });
    /// assert!(hub.dispatch(&mut game, HIT)?.is_aborted());
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// After [`before`](Self::before) or [`after`](Self::after), which do not order collecting.
    #[doc(alias("subscribe"))]
    #[track_caller]
    pub fn bind<E: EventIn<W>, R: HandlerResult>(
        self,
        f: impl Fn(&mut E, &mut Cx<'_, E, W>) -> R + Send + Sync + 'static,
    ) -> Binding
    where
        C: Accepts<E>,
    {
        self.closure(HandlerSpec::new(E::INFO, None), Code::Closure(closure(f)))
    }

    /// Calls `f` while any event is collecting. Narrow it with [`when`](Self::when).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on_all().bind_any(|event, cx| cx.world.log.extend(event.get::<Damage>().map(|hit| hit.to)));
    ///
    /// assert!(hub.dispatch(&mut game, Click)?.was_heard());
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["hero"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// As for [`bind`](Self::bind).
    #[doc(alias("wildcard"))]
    #[track_caller]
    pub fn bind_any<R: HandlerResult>(
        self,
        f: impl Fn(&mut dyn AnyEvent, &mut Cx<'_, dyn AnyEvent, W>) -> R + Send + Sync + 'static,
    ) -> Binding
    where
        C: Accepts<dyn AnyEvent>,
    {
        self.closure(HandlerSpec::new(<dyn AnyEvent>::__KIND, None), Code::Closure(closure(f)))
    }

    /// Calls `f` in `stage`, of the event that declares the stage and of its descendants.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").at(DamageStage::Modify, |hit, _| hit.amount -= 3);
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 7);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("phase"))]
    #[track_caller]
    pub fn at<E: EventIn<W>, R: HandlerResult>(
        self,
        stage: impl Stage<E>,
        f: impl Fn(&mut E, &mut Cx<'_, E, W>) -> R + Send + Sync + 'static,
    ) -> Binding
    where
        C: Accepts<E>,
    {
        self.closure(
            HandlerSpec::new(E::INFO, Some(Step::Stage(stage.__index()))),
            Code::Closure(closure(f)),
        )
    }

    /// Calls `f` in `stage` of a query, whether that is asked or is the parent of a dispatched event.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, game) = new_game();
    /// hub.on("hero").adjust(SpeedStage::Multiply, |speed, _| speed.value *= 2);
    /// assert_eq!(hub.query(&game, Speed { of: "hero", value: 5 })?.event.value, 10);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[doc(alias("modify"))]
    #[track_caller]
    pub fn adjust<Q: QueryIn<W>, R: HandlerResult>(
        self,
        stage: impl Stage<Q>,
        f: impl Fn(&mut Q, &mut QueryCx<'_, W>) -> R + Send + Sync + 'static,
    ) -> Binding
    where
        C: Accepts<Q>,
    {
        let spec = HandlerSpec::new(Q::INFO, Some(Step::Stage(stage.__index())));
        self.closure(spec, Code::Stored(adjuster(f).into()))
    }

    /// Calls `f` before the stages.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").at(DamageStage::Modify, |hit, _| hit.amount -= 3);
    /// hub.on("hero").start(|hit: &mut Damage, _| hit.amount *= 2);
    /// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 10 * 2 - 3);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[track_caller]
    pub fn start<E: EventIn<W>, R: HandlerResult>(
        self,
        f: impl Fn(&mut E, &mut Cx<'_, E, W>) -> R + Send + Sync + 'static,
    ) -> Binding
    where
        C: Accepts<E>,
    {
        self.closure(HandlerSpec::new(E::INFO, Some(Step::Start)), Code::Closure(closure(f)))
    }

    /// Calls `f` after the stages, unless the event was aborted.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").finish(|hit: &mut Damage, cx| {
    ///     cx.world.log.push(if hit.amount > 0 { "ouch" } else { "ha" });
    /// });
    /// hub.attach("hero", Shield(10));
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["ha"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[track_caller]
    pub fn finish<E: EventIn<W>, R: HandlerResult>(
        self,
        f: impl Fn(&mut E, &mut Cx<'_, E, W>) -> R + Send + Sync + 'static,
    ) -> Binding
    where
        C: Accepts<E>,
    {
        self.closure(HandlerSpec::new(E::INFO, Some(Step::Finish)), Code::Closure(closure(f)))
    }

    /// Calls `f` last of all, if the event was aborted.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").on_abort(|_: &mut Damage, cx| cx.world.log.push("phew"));
    /// hub.on("room").bind(|_: &mut Damage, cx| cx.abort());
    ///
    /// hub.dispatch(&mut game, HIT)?;
    /// assert_eq!(game.log, ["phew"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[track_caller]
    pub fn on_abort<E: EventIn<W>, R: HandlerResult>(
        self,
        f: impl Fn(&mut E, &mut Cx<'_, E, W>) -> R + Send + Sync + 'static,
    ) -> Binding
    where
        C: Accepts<E>,
    {
        self.closure(HandlerSpec::new(E::INFO, Some(Step::Abort)), Code::Closure(closure(f)))
    }

    #[track_caller]
    fn closure(self, spec: HandlerSpec, code: Code<W>) -> Binding {
        assert!(
            spec.position != Position::COLLECT || !self.is_constrained(),
            "`before` and `after` do not order collecting: end with `start`, `at`, `finish`, `on_abort` or `adjust`"
        );
        let Self { engine, target, priority, options, .. } = self;
        let site = Location::caller();
        engine.bind(NewBinding {
            target,
            priority,
            options,
            code,
            names: None,
            specs: HandlerSpecs::One(spec),
            site,
        })
    }
}

impl<W: World, C: ?Sized> fmt::Debug for Binder<'_, W, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Binder")
            .field("target", &self.target)
            .field("priority", &self.priority)
            .field("key", &self.options.key())
            .finish_non_exhaustive()
    }
}
