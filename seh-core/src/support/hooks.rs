//! How generated code asks a listener for its hooks, and calls a hooked method.

use alloc::vec::Vec;

use crate::engine::{Access, Caller, Registry};
use crate::listener::Hook;
use crate::{AnyEvent, QueryCx, World};

/// Calls the function that `hooks = ..` names.
pub fn hooks_of<'a, L, I: IntoIterator<Item = (Hook, i32)>>(
    listener: &'a L,
    hooks: impl FnOnce(&'a L) -> I,
) -> Vec<(Hook, i32)> {
    hooks(listener).into_iter().collect()
}

/// The hook of the running handler, and the part of `event` that the hook names.
#[inline]
pub fn hooked_event<'e, W: World>(
    event: &'e mut dyn AnyEvent,
    access: &Access<'_, W>,
) -> (Hook, &'e mut dyn AnyEvent) {
    hooked(event, &access.progress.caller, &access.engine.registry)
}

/// As [`hooked_event`], for the handler of a query.
#[inline]
pub fn hooked_query<'e, W: World>(
    query: &'e mut dyn AnyEvent,
    cx: &QueryCx<'_, W>,
) -> (Hook, &'e mut dyn AnyEvent) {
    hooked(query, cx.caller(), cx.reader().registry)
}

#[inline]
fn hooked<'e, W: World>(
    event: &'e mut dyn AnyEvent,
    caller: &Caller,
    registry: &Registry<W>,
) -> (Hook, &'e mut dyn AnyEvent) {
    let handler = caller.origin.handler().expect("it is a handler's turn");
    let spec = registry.data(handler.data).spec(handler);
    let hook = Hook { event: spec.event, position: spec.position };
    if hook.event == caller.event {
        return (hook, event);
    }
    (hook, event.erased_find_mut(hook.event.id).expect("the hook names an ancestor"))
}
