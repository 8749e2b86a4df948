//! Says who was running: to an error's chain, to `last_failure`, and to the trace.

pub(super) mod causes;
pub(super) mod failures;
pub(crate) mod trace;

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::state::frame::{Caller, Frame, Origin};
use super::{Engine, Registry, Stack};
use crate::chain::{Actor, Link};
use crate::error::BoxError;
use crate::registry::HandlerRef;
use crate::{Chain, Error, World};

impl Caller {
    /// The code that `origin` stands for, in this caller's event.
    pub(crate) fn actor<W: World>(&self, origin: &Origin, registry: &Registry<W>) -> Actor {
        match *origin {
            Origin::Sender => Actor::Sender(self.sent_at),
            Origin::Rule(number) => {
                let (owner, name) = self.event.nth_rule(number).expect("the rule exists");
                Actor::Rule(owner.declared.site, name)
            }
            Origin::Direct(handler) | Origin::Observer(handler) => {
                let site = registry.entry(handler.slot).site;
                match registry.data_of(handler.slot).and_then(|data| data.method_name(&handler)) {
                    Some(name) => Actor::Method(site, name),
                    None => Actor::Handler(site),
                }
            }
        }
    }
}

impl<W: World> Engine<W> {
    pub(crate) fn link(&self, caller: &Caller) -> Link {
        let actor = caller.actor(&caller.origin, &self.registry);
        Link { event: caller.event, actor, binding: caller.origin.binding(&self.registry) }
    }

    /// The error for `handler`, whose listener is in a call that rules this one out.
    #[cold]
    pub(crate) fn reentered(&self, handler: &HandlerRef, stack: &Stack<'_, W>) -> BoxError {
        let method = self.registry.data(handler.data).method_name(handler);
        let method = method.expect("a closure only reads itself");
        Error::Reentered { method, chain: self.chain(stack) }.into()
    }

    /// What led to the code that sends from `stack`, that code included.
    pub(crate) fn chain(&self, stack: &Stack<'_, W>) -> Chain {
        let mut links = Vec::with_capacity(stack.depth as usize);
        stack.senders().for_each(|caller| links.push(self.link(caller)));
        let in_flight = links.len();
        for deferrer in self.scratch.causes.of_running_event() {
            if !links[..in_flight].contains(&deferrer) {
                links.push(deferrer);
            }
        }
        links.reverse();
        Chain(Arc::new(links))
    }
}

impl<W: World> Frame<'_, W> {
    /// What led to the running code, that code included.
    pub(crate) fn chain(&self) -> Chain {
        self.engine.chain(&self.stack.sent_by(&self.progress.caller))
    }
}
