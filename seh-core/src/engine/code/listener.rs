//! A listener and its state, with the type erased. A closure that has options is stored the same way.

use core::any::{Any, type_name};
use core::ops::{Deref, DerefMut};

use smallbox::space::S4;
use smallbox::{SmallBox, smallbox};

use crate::chain::Site;
use crate::engine::state::frame::Frame;
use crate::engine::{Access, Closure, Code, NewBinding};
use crate::listener::Call;
use crate::registry::{Conditions, Flags, HandlerSpecs, ListenerNames, SharedOptions};
use crate::{AnyEvent, Listener, Result, World};

/// Up to four words are stored in place, so a fork allocates nothing for them.
pub(crate) struct ErasedListener<W: World>(SmallBox<dyn ListenerCode<W>, S4>);

impl<W: World> ErasedListener<W> {
    pub(crate) fn new<L: Listener<W>>(listener: L) -> Self {
        Self(smallbox!(Attached(listener)))
    }

    /// A binding of this listener on `target`.
    pub(crate) fn into_binding(
        self,
        target: Option<W::Target>,
        priority: i32,
        mut options: SharedOptions<W>,
        site: Site,
    ) -> NewBinding<W> {
        let (specs, names) = (self.specs(&mut options), self.names());
        NewBinding { target, priority, options, code: Code::Stored(self), names, specs, site }
    }
}

impl<W: World> From<Closure<W>> for ErasedListener<W> {
    fn from(closure: Closure<W>) -> Self {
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

    /// Calls a handler that only reads `self`.
    fn call(&self, holder: Holder<W>, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>)
    -> Result;

    /// Calls a method that takes `&mut self`.
    fn call_mut(&mut self, _: Holder<W>, _: &mut dyn AnyEvent, _: &mut Frame<'_, W>) -> Result {
        unreachable!("a closure only reads itself")
    }

    fn listener(&self) -> Option<&dyn Any> {
        None
    }

    fn listener_mut(&mut self) -> Option<&mut dyn Any> {
        None
    }

    fn names(&self) -> Option<&'static ListenerNames> {
        None
    }

    #[cfg(feature = "serde")]
    fn is_marked_save(&self) -> bool {
        false
    }

    /// Lists a listener's handlers, and sets its methods' conditions in `options`.
    fn specs(&self, _options: &mut SharedOptions<W>) -> HandlerSpecs {
        unreachable!("a closure is given its spec when it is bound")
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

struct Attached<L>(L);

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
        match L::__call(frame.progress.handler().number as u8) {
            Call::Shared(method) => {
                let stack = &frame.stack.sharing(frame.progress.handler().data, self);
                method(
                    &self.0,
                    holder.expect(NO_HOLDER),
                    event,
                    &mut Access { stack, ..frame.access() },
                )
            }
            Call::Exclusive(_) => unreachable!("the method takes `&self`"),
        }
    }

    fn call_mut(
        &mut self,
        holder: Holder<W>,
        event: &mut dyn AnyEvent,
        frame: &mut Frame<'_, W>,
    ) -> Result {
        match L::__call(frame.progress.handler().number as u8) {
            Call::Exclusive(method) => {
                method(&mut self.0, holder.expect(NO_HOLDER), event, &mut frame.access())
            }
            _ => unreachable!("the method takes `&mut self`"),
        }
    }

    fn listener(&self) -> Option<&dyn Any> {
        Some(&self.0)
    }

    fn listener_mut(&mut self) -> Option<&mut dyn Any> {
        Some(&mut self.0)
    }

    fn names(&self) -> Option<&'static ListenerNames> {
        Some(const { &ListenerNames { type_name: type_name::<L>, methods: L::__names } })
    }

    #[cfg(feature = "serde")]
    fn is_marked_save(&self) -> bool {
        L::__SAVE
    }

    fn specs(&self, options: &mut SharedOptions<W>) -> HandlerSpecs {
        HandlerSpecs::new(L::__methods().into_iter().enumerate().map(|(number, method)| {
            let number = number as u8;
            let (mut spec, flags) = (method.spec, method.conditions.flags());
            spec.method = number;
            spec.flags |= flags;
            spec.flags.set(Flags::EXCLUSIVE, matches!(L::__call(number), Call::Exclusive(_)));
            if !flags.is_empty() {
                let all = &mut options.make_mut().method_conditions;
                all.resize(number.into(), Conditions::NONE);
                all.push(method.conditions);
            }
            spec
        }))
    }
}
