//! The calls in progress around an event.

use core::iter::successors;
use core::num::NonZeroU32;

use super::frame::Caller;
use crate::World;
use crate::engine::Index;
use crate::engine::code::listener::ListenerCode;
use crate::registry::DataKey;

/// A list on the call stack that leads back to the outermost dispatch.
pub(crate) struct Stack<'a, W: World> {
    /// What the outermost dispatch borrowed from the registry.
    pub(crate) index: &'a Index<W>,
    /// How many events are in flight, counting the one that runs here.
    pub(crate) depth: u32,
    /// If the event that runs here is a replacement, the depth of the original event. That is the
    /// first in the line of events that replace each other.
    pub(crate) original_depth: Option<NonZeroU32>,
    top: Option<(StackEntry<'a, W>, &'a Self)>,
}

enum StackEntry<'a, W: World> {
    /// The code that sent the event above.
    Sender(&'a Caller),
    /// Code that a call has taken from the registry, and only reads.
    Shared(DataKey, &'a dyn ListenerCode<W>),
}

impl<'a, W: World> Stack<'a, W> {
    #[inline]
    pub(crate) fn outermost(index: &'a Index<W>) -> Self {
        Self { index, depth: 1, original_depth: None, top: None }
    }

    /// Where an event that `sender` sends from here would run.
    #[inline]
    pub(crate) fn sent_by(&'a self, sender: &'a Caller) -> Self {
        let top = Some((StackEntry::Sender(sender), self));
        Self { index: self.index, depth: self.depth + 1, original_depth: None, top }
    }

    /// Where an event that replaces the sender's would run.
    pub(crate) fn replaced_by(&'a self, sender: &'a Caller) -> Self {
        let original_depth = self.original_depth.or(NonZeroU32::new(self.depth));
        Self { original_depth, ..self.sent_by(sender) }
    }

    /// This stack, for the length of a call that shares `code` with the events that it nests.
    #[inline]
    pub(crate) fn sharing(&'a self, key: DataKey, code: &'a dyn ListenerCode<W>) -> Self {
        Self { top: Some((StackEntry::Shared(key, code), self)), ..*self }
    }

    fn entries(&self) -> impl Iterator<Item = StackEntry<'a, W>> + use<'a, W> {
        successors(self.top, |(_, below)| below.top).map(|(entry, _)| entry)
    }

    /// The code whose nested events led here, innermost first.
    pub(crate) fn senders(&self) -> impl Iterator<Item = &'a Caller> + use<'a, W> {
        self.entries().filter_map(|entry| match entry {
            StackEntry::Sender(caller) => Some(caller),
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
