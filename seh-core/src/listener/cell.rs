//! Where a listener's state lives, and how a call borrows it while the hub stays free to change.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::{Any, type_name};
use core::mem;

use smallbox::space::S4;
use smallbox::{SmallBox, smallbox};

use super::{Call, Listener, Method};
use crate::binding::Entry;
use crate::dispatch::Flight;
use crate::event::ShortName;
use crate::{AnyEvent, Binding, Error, Result, World};

/// A listener of any type. A small one is stored in place, so a fork allocates nothing for it.
pub(crate) type Cell<W> = SmallBox<dyn ErasedState<W>, S4>;

pub(crate) fn cell<L: Listener<W>, W: World>(listener: L) -> Cell<W> {
    smallbox!(State::Owned(listener))
}

pub(crate) struct Attached<W: World> {
    pub(crate) cell: Cell<W>,
    /// The id that its methods are given.
    pub(crate) holder: W::Target,
}

impl<W: World> Attached<W> {
    pub(crate) fn get<L: 'static>(&self) -> Option<&L> {
        self.cell.listener()?.downcast_ref()
    }

    pub(crate) fn get_mut<L: 'static>(&mut self) -> Option<&mut L> {
        self.state()?.get_mut()
    }

    fn state<L: 'static>(&mut self) -> Option<&mut State<L>> {
        (&mut *self.cell as &mut dyn Any).downcast_mut()
    }
}

impl<W: World> Clone for Attached<W> {
    fn clone(&self) -> Self {
        Self { cell: self.cell.fork(), holder: self.holder }
    }
}

enum State<L> {
    Owned(L),
    /// Since its first `&self` call. Each such call in progress holds another reference.
    Shared(Arc<L>),
    /// Away in a `&mut self` call.
    Lent,
}

impl<L> State<L> {
    fn get(&self) -> Option<&L> {
        match self {
            Self::Owned(listener) => Some(listener),
            Self::Shared(listener) => Some(listener),
            Self::Lent => None,
        }
    }

    fn get_mut(&mut self) -> Option<&mut L> {
        match self {
            Self::Owned(listener) => Some(listener),
            Self::Shared(listener) => Arc::get_mut(listener),
            Self::Lent => None,
        }
    }

    fn share(&mut self) -> Option<Arc<L>> {
        let shared = match mem::replace(self, Self::Lent) {
            Self::Owned(listener) => Arc::new(listener),
            Self::Shared(listener) => listener,
            Self::Lent => return None,
        };
        *self = Self::Shared(shared.clone());
        Some(shared)
    }

    fn lend(&mut self) -> Option<Self> {
        self.get_mut()?;
        Some(mem::replace(self, Self::Lent))
    }
}

type Caller<W> = fn(&Entry<<W as World>::Target>, &mut dyn AnyEvent, &mut Flight<'_, W>) -> Result;

pub(crate) trait ErasedState<W: World>: Any + Send + Sync {
    fn name(&self) -> ShortName;
    fn method_name(&self, method: u8) -> &'static &'static str;
    fn methods(&self) -> Vec<Method<W>>;
    /// The listener, unless it is away in a `&mut self` call.
    fn listener(&self) -> Option<&dyn Any>;
    fn fork(&self) -> Cell<W>;
    /// A function, not a method, so that the call does not borrow the hub.
    fn caller(&self) -> Caller<W>;
}

impl<L: Listener<W>, W: World> ErasedState<W> for State<L> {
    fn name(&self) -> ShortName {
        ShortName(type_name::<L>())
    }

    fn method_name(&self, method: u8) -> &'static &'static str {
        &L::__names()[usize::from(method)]
    }

    fn methods(&self) -> Vec<Method<W>> {
        L::__methods().into_iter().collect()
    }

    fn listener(&self) -> Option<&dyn Any> {
        Some(self.get()?)
    }

    fn fork(&self) -> Cell<W> {
        cell(self.get().expect("no method is running while a hub is forked").clone())
    }

    fn caller(&self) -> Caller<W> {
        call::<L, W>
    }
}

fn call<L: Listener<W>, W: World>(
    entry: &Entry<W::Target>,
    event: &mut dyn AnyEvent,
    flight: &mut Flight<'_, W>,
) -> Result {
    let (binding, method) = (entry.binding, entry.plan.method);
    let attached =
        flight.hub.table.listeners.get_mut(&binding).expect("a live method has a listener");
    let holder = attached.holder;
    let state = attached.state::<L>().expect("a cell names its own caller");

    match L::__call(method) {
        Call::Shared(call) => {
            if let Some(listener) = state.share() {
                flight.spend_once(entry);
                return call(&listener, holder, event, flight);
            }
        }
        Call::Exclusive(call) => {
            if let Some(state) = state.lend() {
                let mut loan = Loan { state, binding, flight };
                loan.flight.spend_once(entry);
                let listener = loan.state.get_mut().expect("it was lent because it is not shared");
                return call(listener, holder, event, loan.flight);
            }
        }
    }
    Err(Error::Reentered { method: L::__names()[usize::from(method)], chain: flight.chain() }
        .into())
}

/// Puts a listener back after a `&mut self` call, even one that panics, unless it was detached.
struct Loan<'f, 'a, L: 'static, W: World> {
    state: State<L>,
    binding: Binding,
    flight: &'f mut Flight<'a, W>,
}

impl<L: 'static, W: World> Drop for Loan<'_, '_, L, W> {
    fn drop(&mut self) {
        if let Some(home) =
            self.flight.hub.table.listeners.get_mut(&self.binding).and_then(Attached::state)
        {
            mem::swap(home, &mut self.state);
        }
    }
}
