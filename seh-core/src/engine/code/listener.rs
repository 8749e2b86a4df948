//! A listener and its state, with the type erased. A closure that has options is stored the same way.

use alloc::vec::Vec;
use core::any::{Any, TypeId, type_name};
use core::ops::{Deref, DerefMut};

use smallbox::space::S4;
use smallbox::{SmallBox, smallbox};

use super::closure::Adjuster;
use crate::chain::Site;
use crate::engine::state::frame::Frame;
use crate::engine::{Access, Closure, Code, NewBinding, Registry};
use crate::exposure::Cast;
use crate::listener::{Call, Method};
use crate::registry::{
    Conditions, Flags, HandlerRef, HandlerSpec, HandlerSpecs, ListenerNames, SharedOptions,
    TooManyHandlers,
};
use crate::{AnyEvent, Listener, QueryCx, Result, World};

/// Up to four words are stored in place, so a fork allocates nothing for them.
pub(crate) struct ErasedListener<W: World>(SmallBox<dyn ListenerCode<W>, S4>);

impl<W: World> ErasedListener<W> {
    pub(crate) fn new<L: Listener<W>>(listener: L) -> Self {
        Self(smallbox!(Attached(listener)))
    }

    /// A binding of this listener on `target`.
    #[inline]
    pub(crate) fn into_binding(
        self,
        target: Option<W::Target>,
        priority: i32,
        mut options: SharedOptions<W>,
        site: Site,
    ) -> Result<NewBinding<W>, TooManyHandlers> {
        let (specs, names) = self.specs(&mut options);
        let (specs, code) = (specs.checked(names)?, Code::Stored(self));
        Ok(NewBinding { target, priority, options, code, names: Some(names), specs, site })
    }
}

impl<W: World> NewBinding<W> {
    /// Asks a copied listener for its hooks again, if it has any.
    pub(crate) fn with_present_hooks(self) -> Result<Self, TooManyHandlers> {
        match self.code {
            Code::Stored(code) if self.names.is_some_and(|names| names.has_hooks) => {
                code.into_binding(self.target, self.priority, self.options, self.site)
            }
            _ => Ok(self),
        }
    }
}

impl<W: World> From<Closure<W>> for ErasedListener<W> {
    fn from(closure: Closure<W>) -> Self {
        Self(smallbox!(closure))
    }
}

impl<W: World> From<Adjuster<W>> for ErasedListener<W> {
    fn from(closure: Adjuster<W>) -> Self {
        Self(smallbox!(closure))
    }
}

impl<W: World> Clone for ErasedListener<W> {
    fn clone(&self) -> Self {
        self.0.fork()
    }
}

impl<W: World> Deref for ErasedListener<W> {
    type Target = dyn ListenerCode<W>;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl<W: World> DerefMut for ErasedListener<W> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut *self.0
    }
}

type Holder<W> = Option<<W as World>::Target>;

const NO_HOLDER: &str = "a listener has a holder";

/// The default methods are those of a closure.
pub(crate) trait ListenerCode<W: World>: Send + Sync + 'static {
    fn fork(&self) -> ErasedListener<W>;

    /// Calls the handler whose turn it is, which only reads `self`.
    fn call(&self, holder: Holder<W>, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>)
    -> Result;

    /// Calls the method whose turn it is, which takes `&mut self`.
    fn call_mut(&mut self, _: Holder<W>, _: &mut dyn AnyEvent, _: &mut Frame<'_, W>) -> Result {
        unreachable!("a closure only reads itself")
    }

    /// Calls the handler of a query.
    fn adjust(
        &self,
        _: Holder<W>,
        _: &HandlerRef,
        _: &mut dyn AnyEvent,
        _: &mut QueryCx<'_, W>,
    ) -> Result {
        unreachable!("this closure hears no query")
    }

    fn listener(&self) -> Option<&dyn Any> {
        None
    }

    fn listener_mut(&mut self) -> Option<&mut dyn Any> {
        None
    }

    /// Fills `wanted`, an `Option<Cast<T>>`, if the listener exposes `T`.
    fn expose(&self, _wanted: &mut dyn Any) {}

    fn names(&self) -> Option<&'static ListenerNames> {
        None
    }

    /// Lists a listener's handlers, and sets its methods' conditions in `options`.
    fn specs(&self, _options: &mut SharedOptions<W>) -> (HandlerSpecs, &'static ListenerNames) {
        unreachable!("a closure is given its spec when it is bound")
    }
}

impl<W: World> dyn ListenerCode<W> {
    pub(crate) fn get<L: Any>(&self) -> Option<&L> {
        self.listener()?.downcast_ref()
    }

    pub(crate) fn get_mut<L: Any>(&mut self) -> Option<&mut L> {
        self.listener_mut()?.downcast_mut()
    }

    pub(crate) fn get_as<T: ?Sized + 'static>(&self) -> Option<&T> {
        (Cast::find(|wanted| self.expose(wanted))?.shared)(self.listener()?)
    }

    pub(crate) fn get_as_mut<T: ?Sized + 'static>(&mut self) -> Option<&mut T> {
        (Cast::find(|wanted| self.expose(wanted))?.exclusive)(self.listener_mut()?)
    }

    /// Calls a query's handler during the dispatch of the query's child.
    fn adjust_event(
        &self,
        holder: Holder<W>,
        event: &mut dyn AnyEvent,
        frame: &mut Frame<'_, W>,
    ) -> Result {
        let handler = *frame.progress.handler();
        let stack = &frame.stack.sharing(handler.data, self);
        let access = &mut Access { stack, ..frame.access() };
        self.adjust(holder, &handler, event, &mut QueryCx::in_event(access))
    }
}

impl<W: World> ListenerCode<W> for Closure<W> {
    fn fork(&self) -> ErasedListener<W> {
        self.clone().into()
    }

    fn call(&self, _: Holder<W>, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>) -> Result {
        let stack = frame.stack.sharing(frame.progress.handler().data, self);
        self(event, frame, &stack)
    }
}

impl<W: World> ListenerCode<W> for Adjuster<W> {
    fn fork(&self) -> ErasedListener<W> {
        self.clone().into()
    }

    fn call(
        &self,
        holder: Holder<W>,
        event: &mut dyn AnyEvent,
        frame: &mut Frame<'_, W>,
    ) -> Result {
        <dyn ListenerCode<W>>::adjust_event(self, holder, event, frame)
    }

    fn adjust(
        &self,
        _: Holder<W>,
        _: &HandlerRef,
        query: &mut dyn AnyEvent,
        cx: &mut QueryCx<'_, W>,
    ) -> Result {
        self(query, cx)
    }
}

struct Attached<L>(L);

/// The method that `handler` calls.
#[inline]
fn method_of<L: Listener<W>, W: World>(handler: &HandlerRef, registry: &Registry<W>) -> Call<L, W> {
    // Without hooks, each `#[on]` is one handler.
    L::__call(if L::__HAS_HOOKS {
        registry.data(handler.data).spec(handler).method
    } else {
        handler.number as u8
    })
}

impl<L: Listener<W>, W: World> ListenerCode<W> for Attached<L> {
    fn fork(&self) -> ErasedListener<W> {
        ErasedListener::new(self.0.clone())
    }

    fn call(
        &self,
        holder: Holder<W>,
        event: &mut dyn AnyEvent,
        frame: &mut Frame<'_, W>,
    ) -> Result {
        match method_of::<L, W>(frame.progress.handler(), &frame.engine.registry) {
            Call::Shared(method) => {
                let stack = &frame.stack.sharing(frame.progress.handler().data, self);
                method(
                    &self.0,
                    holder.expect(NO_HOLDER),
                    event,
                    &mut Access { stack, ..frame.access() },
                )
            }
            Call::Query(_) => <dyn ListenerCode<W>>::adjust_event(self, holder, event, frame),
            Call::Exclusive(_) => unreachable!("the method takes `&self`"),
        }
    }

    fn call_mut(
        &mut self,
        holder: Holder<W>,
        event: &mut dyn AnyEvent,
        frame: &mut Frame<'_, W>,
    ) -> Result {
        let Call::Exclusive(method) =
            method_of::<L, W>(frame.progress.handler(), &frame.engine.registry)
        else {
            unreachable!("the method takes `&mut self`")
        };
        method(&mut self.0, holder.expect(NO_HOLDER), event, &mut frame.access())
    }

    fn adjust(
        &self,
        holder: Holder<W>,
        handler: &HandlerRef,
        query: &mut dyn AnyEvent,
        cx: &mut QueryCx<'_, W>,
    ) -> Result {
        let Call::Query(method) = method_of::<L, W>(handler, cx.reader().registry) else {
            unreachable!("the method takes a `QueryCx`")
        };
        method(&self.0, holder.expect(NO_HOLDER), query, cx)
    }

    fn listener(&self) -> Option<&dyn Any> {
        Some(&self.0)
    }

    fn listener_mut(&mut self) -> Option<&mut dyn Any> {
        Some(&mut self.0)
    }

    fn expose(&self, wanted: &mut dyn Any) {
        L::__expose(wanted);
    }

    fn names(&self) -> Option<&'static ListenerNames> {
        Some(names_of::<L, W>())
    }

    fn specs(&self, options: &mut SharedOptions<W>) -> (HandlerSpecs, &'static ListenerNames) {
        let specs = L::__methods().into_iter().enumerate().map(|(number, method)| {
            let is_exclusive = matches!(L::__call(number as u8), Call::Exclusive(_));
            spec_of(method, number as u8, is_exclusive, options)
        });
        if !L::__HAS_HOOKS {
            return (HandlerSpecs::new(specs), names_of::<L, W>());
        }
        let mut all = Vec::new();
        for spec in specs {
            let Some(hooks) = self.0.__hooks(spec.method) else {
                all.push(spec);
                continue;
            };
            let takes_queries = matches!(L::__call(spec.method), Call::Query(_));
            let taken =
                hooks.iter().filter(|(hook, _)| hook.event.declared.is_query == takes_queries);
            all.extend(taken.map(|(hook, priority)| HandlerSpec {
                event: hook.event,
                position: hook.position,
                priority: spec.priority.saturating_add(*priority),
                is_hook: true,
                ..spec
            }));
        }
        (HandlerSpecs::new(all.into_iter()), names_of::<L, W>())
    }
}

fn names_of<L: Listener<W>, W: World>() -> &'static ListenerNames {
    const {
        &ListenerNames {
            id: TypeId::of::<L>(),
            type_name: type_name::<L>,
            methods: L::__names,
            has_hooks: L::__HAS_HOOKS,
            is_marked_save: L::__SAVE,
        }
    }
}

/// The spec of a listener's `#[on]` with this `number`. Its conditions go into `options`.
#[inline]
fn spec_of<W: World>(
    Method { mut spec, conditions }: Method<W>,
    number: u8,
    is_exclusive: bool,
    options: &mut SharedOptions<W>,
) -> HandlerSpec {
    let flags = conditions.flags();
    spec.flags |= flags;
    spec.flags.set(Flags::EXCLUSIVE, is_exclusive);
    if !flags.is_empty() {
        let all = &mut options.make_mut().method_conditions;
        all.resize(number.into(), Conditions::NONE);
        all.push(conditions);
    }
    HandlerSpec { method: number, ..spec }
}
