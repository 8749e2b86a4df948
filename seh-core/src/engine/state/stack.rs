//! The calls in progress around an event.

use core::iter::successors;

use crate::World;
use crate::engine::code::listener::ListenerCode;
use crate::engine::state::frame::Caller;
use crate::engine::{Engine, Index};
use crate::registry::{DataKey, HandlerRef};

/// A list on the call stack that leads back to the outermost dispatch.
pub(crate) struct Stack<'a, W: World> {
    /// What the outermost dispatch borrowed from the registry.
    pub(crate) index: &'a Index<W>,
    /// How many events are in flight, counting the one that runs here.
    pub(crate) depth: u32,
    top: Option<(StackEntry<'a, W>, &'a Self)>,
}

enum StackEntry<'a, W: World> {
    /// The code that sent the event above.
    Sender(&'a Caller),
    /// The same, with `replace`.
    Replacer(&'a Caller),
    /// Code that a call has taken from the registry, and only reads.
    Shared(DataKey, &'a dyn ListenerCode<W>),
}

impl<'a, W: World> Stack<'a, W> {
    pub(crate) fn outermost(index: &'a Index<W>) -> Self {
        Self { index, depth: 1, top: None }
    }

    /// Where an event that `sender` sends from here would run.
    pub(crate) fn sent_by(&'a self, sender: &'a Caller) -> Self {
        Self {
            index: self.index,
            depth: self.depth + 1,
            top: Some((StackEntry::Sender(sender), self)),
        }
    }

    /// The same, for an event that replaces the sender's.
    pub(crate) fn replaced_by(&'a self, sender: &'a Caller) -> Self {
        Self { top: Some((StackEntry::Replacer(sender), self)), ..self.sent_by(sender) }
    }

    /// This stack, for the length of a call that shares `code` with the events that it nests.
    pub(crate) fn sharing(&'a self, key: DataKey, code: &'a dyn ListenerCode<W>) -> Self {
        Self { top: Some((StackEntry::Shared(key, code), self)), ..*self }
    }

    fn entries(&self) -> impl Iterator<Item = StackEntry<'a, W>> + use<'a, W> {
        successors(self.top, |(_, below)| below.top).map(|(entry, _)| entry)
    }

    /// The code whose nested events led here, innermost first.
    pub(crate) fn senders(&self) -> impl Iterator<Item = &'a Caller> + use<'a, W> {
        self.entries().filter_map(|entry| match entry {
            StackEntry::Sender(caller) | StackEntry::Replacer(caller) => Some(caller),
            StackEntry::Shared(..) => None,
        })
    }

    /// The code under `key`, if a call in progress shares it.
    pub(crate) fn shared(&self, key: DataKey) -> Option<&'a dyn ListenerCode<W>> {
        self.entries().find_map(|entry| match entry {
            StackEntry::Shared(shared, code) if shared == key => Some(code),
            _ => None,
        })
    }

    pub(crate) fn is_replacement(&self) -> bool {
        matches!(self.top, Some((StackEntry::Replacer(_), _)))
    }

    /// Whether `turn`'s handler made this event a replacement, or did so to an event it replaces.
    pub(crate) fn is_replacer(&self, turn: &HandlerRef, engine: &Engine<W>) -> bool {
        // By id, since the binding may have moved, and by name, since a method may have two `#[on]`.
        let identity = |turn: &HandlerRef| {
            let names = engine.registry.data_of(turn.slot).and_then(|data| data.names);
            (engine.registry.entry(turn.slot).id, names.map(|names| names.method(turn.method)))
        };
        self.entries().take_while(|entry| !matches!(entry, StackEntry::Sender(_))).any(|entry| {
            match entry {
                StackEntry::Replacer(caller) => {
                    caller.origin.turn().map(identity) == Some(identity(turn))
                }
                _ => false,
            }
        })
    }
}

impl<W: World> Clone for Stack<'_, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<W: World> Copy for Stack<'_, W> {}

impl<W: World> Clone for StackEntry<'_, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<W: World> Copy for StackEntry<'_, W> {}
