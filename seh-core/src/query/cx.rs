//! What a query's handler can see and do, beside changing the query.

use core::fmt::{self, Debug};

use super::ReadScope;
use super::run::{Context, QueryProgress};
use crate::api::{query_methods, reading_methods};
use crate::engine::{Access, Caller, Engine, Progress, Reader, Stack};
use crate::{Binding, Waiting, World};

/// The second argument of a query's handler or rule. It reads the world and the hub, can ask other
/// queries, and can abort this one. It changes nothing else.
///
/// ```
/// # use example_game::*; let (mut hub, game) = new_game();
/// // The hero keeps pace with the horse.
/// hub.on("horse").adjust(SpeedStage::Multiply, |speed, _| speed.value *= 3);
/// hub.on("hero").adjust(SpeedStage::Add, |speed, cx| {
///     speed.value = cx.query(Speed { of: "horse", value: 4 })?.event.value;
///     Ok(())
/// });
/// assert_eq!(hub.query(&game, Speed { of: "hero", value: 5 })?.event.value, 12);
/// # Ok::<(), seh::Error>(())
/// ```
///
/// The methods' examples use [the example game](crate::Hub#the-example-game).
pub struct QueryCx<'a, W: World> {
    /// The world.
    pub world: &'a W,
    running: Running<'a, W>,
}

/// What the handler is called for.
pub(super) enum Running<'a, W: World> {
    InQuery(&'a Context<'a, W>, &'a mut QueryProgress),
    /// The query is the parent of an event that is being dispatched.
    InEvent(&'a mut Engine<W>, &'a Stack<'a, W>, &'a mut Progress<W::Target>),
}

impl<'a, W: World> QueryCx<'a, W> {
    #[inline]
    pub(super) fn new(world: &'a W, running: Running<'a, W>) -> Self {
        Self { world, running }
    }

    pub(crate) fn in_event(access: &'a mut Access<'_, W>) -> Self {
        let Access { world, engine, stack, progress } = access;
        Self { world, running: Running::InEvent(engine, stack, progress) }
    }

    /// Vetoes the query. The running stage goes on to its end, and no later stage runs.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, game) = new_game();
    /// hub.on("hero").adjust(SpeedStage::Add, |_, cx| cx.abort());
    /// hub.on("hero").adjust(SpeedStage::Multiply, |speed, _| speed.value *= 2);
    ///
    /// let outcome = hub.query(&game, Speed { of: "hero", value: 5 })?;
    /// assert_eq!((outcome.is_aborted(), outcome.event.value), (true, 5));
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn abort(&mut self) {
        self.veto(None);
    }

    /// [`abort`](Self::abort), with a reason for [`Outcome::reason`](crate::Outcome::reason). The
    /// first reason given is kept.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, game) = new_game();
    /// hub.on("hero").adjust(SpeedStage::Add, |_, cx| cx.abort_with("rooted"));
    /// assert_eq!(hub.query(&game, Speed { of: "hero", value: 5 })?.reason(), Some(&"rooted"));
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn abort_with(&mut self, reason: impl Debug + Send + 'static) {
        self.veto(Some(&reason));
        match &mut self.running {
            Running::InQuery(_, progress) => progress.status.offer_reason(reason),
            Running::InEvent(_, _, progress) => progress.status.offer_reason(reason),
        }
    }

    /// A query has no finish, so it is never too late.
    fn veto(&mut self, reason: Option<&dyn Debug>) {
        match &mut self.running {
            Running::InQuery(context, progress) => {
                context.trace(|recorder| recorder.aborted(reason, false));
                progress.status.abort();
            }
            Running::InEvent(engine, _, progress) => _ = engine.abort(progress, reason),
        }
    }

    /// Whether the query has been aborted.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, game) = new_game();
    /// hub.on("hero").adjust(SpeedStage::Add, |_, cx| cx.abort());
    /// hub.on("room").adjust(SpeedStage::Add, |speed, cx| speed.value *= i32::from(!cx.is_aborted()));
    /// assert_eq!(hub.query(&game, Speed { of: "hero", value: 5 })?.event.value, 0);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn is_aborted(&self) -> bool {
        match &self.running {
            Running::InQuery(_, progress) => progress.status.is_aborted(),
            Running::InEvent(_, _, progress) => progress.status.is_aborted(),
        }
    }

    /// The binding that is running. A rule has none.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, game) = new_game();
    /// let root = hub.on("hero").adjust(SpeedStage::Add, |_, cx| cx.abort_with(cx.binding()));
    /// assert_eq!(hub.query(&game, Speed { of: "hero", value: 5 })?.reason(), Some(&Some(root)));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn binding(&self) -> Option<Binding> {
        self.caller().origin.binding(self.reader().registry)
    }

    /// The holder of the running [binding](Self::binding): its target or, after `on_all`, its last
    /// owner.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, game) = new_game();
    /// hub.on("room").adjust(SpeedStage::Add, |_, cx| cx.abort_with(cx.holder()));
    /// assert_eq!(hub.query(&game, Speed { of: "hero", value: 5 })?.reason(), Some(&Some("room")));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn holder(&self) -> Option<W::Target> {
        self.caller().origin.holder(self.reader().registry)
    }

    /// Sorts the handlers that still wait by `key`, lowest first, among equal stage and priority.
    /// See [`Cx::order_by`](crate::Cx::order_by).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, game) = new_game();
    /// hub.on("room").adjust(SpeedStage::Multiply, |speed, _| speed.value = 1);
    /// hub.on("hero").adjust(SpeedStage::Multiply, |speed, _| speed.value *= 2);
    /// // The oldest effect applies first, although the route begins at the hero.
    /// hub.on_all().adjust(SpeedStage::Add, |_, cx| cx.order_by(|waiting, _| waiting.binding));
    /// assert_eq!(hub.query(&game, Speed { of: "hero", value: 5 })?.event.value, 2);
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn order_by<K: Ord>(&mut self, mut key: impl FnMut(&Waiting<W::Target>, &W) -> K) {
        let key = |waiting: &Waiting<W::Target>| key(waiting, self.world);
        match &mut self.running {
            Running::InQuery(context, progress) => progress.order_by(context, key),
            Running::InEvent(engine, stack, progress) => engine.order_by(progress, stack, key),
        }
    }

    /// The hub and the world, for a function that the screen calls too. [`ReadScope`] has an
    /// example.
    #[inline]
    pub fn read(&self) -> ReadScope<'_, W> {
        match &self.running {
            Running::InQuery(context, progress) => ReadScope {
                world: self.world,
                engine: context.engine,
                stack: Some(context.stack.sent_by(&progress.caller)),
                budget: Some(context.budget),
                spent: context.spent.and(&progress.spent),
                recorder: context.recorder,
            },
            Running::InEvent(engine, stack, progress) => {
                ReadScope::of_scope(self.world, engine, Some(stack.sent_by(&progress.caller)))
            }
        }
    }

    query_methods!();
    reading_methods!();

    pub(crate) fn reader(&self) -> Reader<'_, W> {
        match &self.running {
            Running::InQuery(Context { engine, stack, spent, .. }, progress) => {
                Reader { spent: spent.and(&progress.spent), ..Reader::new(engine, Some(stack)) }
            }
            Running::InEvent(engine, stack, _) => Reader::new(engine, Some(stack)),
        }
    }

    pub(crate) fn caller(&self) -> &Caller {
        match &self.running {
            Running::InQuery(_, progress) => &progress.caller,
            Running::InEvent(_, _, progress) => &progress.caller,
        }
    }
}

impl<W: World> Debug for QueryCx<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("QueryCx")
            .field("event", self.caller().event)
            .field("binding", &self.binding())
            .field("aborted", &self.is_aborted())
            .finish_non_exhaustive()
    }
}
