//! How `#[seh::listener]` describes one `#[on(..)]` method.

use alloc::sync::Arc;
use core::any::TypeId;

use crate::engine::Access;
use crate::event::{Step, Subject};
use crate::order::constraints::Side;
use crate::registry::{Conditions, Flags, HandlerName, HandlerSpec};
use crate::{AnyEvent, Filter, Listener, QueryCx, Result, Stage, World};

type Target<W> = <W as World>::Target;

/// A listener's method, wrapped to take the event in flight.
#[derive(Debug)]
pub enum Call<L, W: World> {
    /// It takes `&self`.
    Shared(fn(&L, Target<W>, &mut dyn AnyEvent, &mut Access<'_, W>) -> Result),
    /// It takes `&mut self`.
    Exclusive(fn(&mut L, Target<W>, &mut dyn AnyEvent, &mut Access<'_, W>) -> Result),
    /// It takes `&self` and a `QueryCx`.
    Query(fn(&L, Target<W>, &mut dyn AnyEvent, &mut QueryCx<'_, W>) -> Result),
}

/// When a listener's method runs. The options are those of [`Binder`](crate::Binder).
#[must_use]
#[derive(Debug)]
pub struct Method<W: World> {
    pub(crate) spec: HandlerSpec,
    pub(crate) conditions: Conditions<W>,
}

#[expect(missing_docs, reason = "only generated code calls these")]
impl<W: World> Method<W> {
    /// Runs in `step`, or while collecting if there is none.
    pub fn new<E: Subject + ?Sized>(step: Option<Step>) -> Self {
        Self { spec: HandlerSpec::new(E::__KIND, step), conditions: Conditions::NONE }
    }

    pub fn at<E: Subject>(stage: impl Stage<E>) -> Self {
        Self::new::<E>(Some(Step::Stage(stage.__index())))
    }

    pub fn priority(mut self, priority: i32) -> Self {
        self.spec.priority = priority;
        self
    }

    pub fn once(self) -> Self {
        self.flag(Flags::ONCE)
    }

    pub fn direct(self) -> Self {
        self.flag(Flags::DIRECT)
    }

    pub fn fallback(self) -> Self {
        self.flag(Flags::FALLBACK)
    }

    /// Hears events wherever they are sent, as `on_all` does.
    pub fn all(self) -> Self {
        self.flag(Flags::GLOBAL)
    }

    pub fn when(mut self, filter: Filter) -> Self {
        self.conditions.add_filter(filter);
        self
    }

    /// `test` is not given the listener while that is away in a `&mut self` call.
    pub fn only_if<L: 'static, E: Subject + ?Sized>(
        mut self,
        test: impl Fn(Option<&L>, Target<W>, &E, &W) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.conditions.add_test(move |listener, holder, event, world| {
            let holder = holder.expect("a listener has a holder");
            test(listener.and_then(|listener| listener.downcast_ref()), holder, event, world)
        });
        self
    }

    /// `holds` tells whether the holder is in the field.
    pub fn holder_is<E: Subject + ?Sized>(mut self, holds: fn(Target<W>, &E) -> bool) -> Self {
        self.conditions.holder_is = Some(Arc::new(move |_, holder, event, _| {
            holds(holder.expect("a listener has a holder"), E::__select(event))
        }));
        self
    }

    pub fn unless_aborted(mut self) -> Self {
        self.conditions.unless_aborted = true;
        self
    }

    pub fn before(self, name: impl Into<Arc<str>>) -> Self {
        self.constrain(Side::Before, HandlerName::Text(name.into()))
    }

    pub fn after(self, name: impl Into<Arc<str>>) -> Self {
        self.constrain(Side::After, HandlerName::Text(name.into()))
    }

    pub fn before_listener<L: Listener<W>>(self) -> Self {
        self.constrain(Side::Before, HandlerName::Listener(TypeId::of::<L>()))
    }

    pub fn after_listener<L: Listener<W>>(self) -> Self {
        self.constrain(Side::After, HandlerName::Listener(TypeId::of::<L>()))
    }

    fn constrain(mut self, side: Side, name: HandlerName) -> Self {
        self.conditions.constraints.push((side, name));
        self
    }

    fn flag(mut self, flag: Flags) -> Self {
        self.spec.flags |= flag;
        self
    }
}
