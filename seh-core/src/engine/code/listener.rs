//! A listener, or a closure with options, with its type erased for storage.

use core::any::{Any, type_name};
use core::ops::{Deref, DerefMut};

use smallbox::space::S4;
use smallbox::{SmallBox, smallbox};

use crate::chain::Site;
use crate::engine::{Closure, Code, Frame, NewBinding, Result};
use crate::listener::Call;
use crate::registry::{Conditions, Flags, HandlerSpecs, ListenerNames, SharedOptions};
use crate::{AnyEvent, Listener, World};

/// Code of any type. Up to four words are stored in place, so a fork allocates nothing for them.
pub(crate) struct ErasedListener<W: World>(SmallBox<dyn ListenerCode<W>, S4>);

impl<W: World> ErasedListener<W> {
    pub(crate) fn new<L: Listener<W>>(listener: L) -> Self {
        Self(smallbox!(Attached(listener)))
    }

    /// A binding of the listener in this cell on `target`.
    #[inline]
    pub(crate) fn into_binding(
        self,
        target: Option<W::Target>,
        priority: i32,
        mut options: SharedOptions<W>,
        site: Site,
    ) -> NewBinding<W> {
        let (specs, names) = self.spec(&mut options).expect("the cell holds a listener");
        NewBinding {
            target,
            priority,
            options,
            code: Code::Stored(self),
            names: Some(names),
            specs,
            site,
        }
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

/// The defaults are those of a closure.
pub(crate) trait ListenerCode<W: World>: Send + Sync + 'static {
    fn fork(&self) -> ErasedListener<W>;

    /// Calls the handler whose turn it is, which only reads `self`.
    fn call(&self, holder: Holder<W>, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>)
    -> Result;

    /// Calls the handler whose turn it is, however it takes `self`.
    fn call_mut(
        &mut self,
        holder: Holder<W>,
        event: &mut dyn AnyEvent,
        frame: &mut Frame<'_, W>,
    ) -> Result {
        self.call(holder, event, frame)
    }

    fn listener(&self) -> Option<&dyn Any> {
        None
    }

    fn listener_mut(&mut self) -> Option<&mut dyn Any> {
        None
    }

    #[cfg(feature = "serde")]
    fn is_marked_save(&self) -> bool {
        false
    }

    /// Lists the spec of each of a listener's methods, and sets their conditions in `options`.
    fn spec(
        &self,
        _options: &mut SharedOptions<W>,
    ) -> Option<(HandlerSpecs, &'static ListenerNames)> {
        None
    }
}

impl<W: World> ListenerCode<W> for Closure<W> {
    fn fork(&self) -> ErasedListener<W> {
        self.clone().into()
    }

    #[inline]
    fn call(&self, _: Holder<W>, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>) -> Result {
        (**self).call_stored(self, event, frame)
    }
}

#[derive(Clone)]
struct Attached<L>(L);

const NO_HOLDER: &str = "a listener has a holder";

impl<L: Listener<W>, W: World> ListenerCode<W> for Attached<L> {
    fn fork(&self) -> ErasedListener<W> {
        ErasedListener::new(self.0.clone())
    }

    #[inline]
    fn call(
        &self,
        holder: Holder<W>,
        event: &mut dyn AnyEvent,
        frame: &mut Frame<'_, W>,
    ) -> Result {
        let Call::Shared(call) = L::__call(frame.progress.turn().method) else {
            unreachable!("the method takes `&self`")
        };
        frame.lend_sharing(self, |access| call(&self.0, holder.expect(NO_HOLDER), event, access))
    }

    fn call_mut(
        &mut self,
        holder: Holder<W>,
        event: &mut dyn AnyEvent,
        frame: &mut Frame<'_, W>,
    ) -> Result {
        match L::__call(frame.progress.turn().method) {
            Call::Exclusive(call) => {
                frame.lend(|access| call(&mut self.0, holder.expect(NO_HOLDER), event, access))
            }
            Call::Shared(_) => self.call(holder, event, frame),
        }
    }

    fn listener(&self) -> Option<&dyn Any> {
        Some(&self.0)
    }

    fn listener_mut(&mut self) -> Option<&mut dyn Any> {
        Some(&mut self.0)
    }

    #[cfg(feature = "serde")]
    fn is_marked_save(&self) -> bool {
        L::__SAVE
    }

    fn spec(
        &self,
        options: &mut SharedOptions<W>,
    ) -> Option<(HandlerSpecs, &'static ListenerNames)> {
        let specs = L::__methods().into_iter().enumerate().map(|(number, mut method)| {
            let flags = method.conditions.flags();
            let is_exclusive = matches!(L::__call(number as u8), Call::Exclusive(_));
            method.spec.flags |= flags;
            method.spec.flags.set(Flags::EXCLUSIVE, is_exclusive);
            if !flags.is_empty() {
                let all = &mut options.make_mut().method_conditions;
                all.resize(number, Conditions::NONE);
                all.push(method.conditions);
            }
            method.spec
        });
        let names = const { &ListenerNames { type_name: type_name::<L>, methods: L::__names } };
        Some((HandlerSpecs::new(specs), names))
    }
}
