//! Sorts what waits in an event: once it has collected, after a reroute, and for `order_by`. Each
//! sort keeps equal keys in order, and allocates nothing once it is warm.

use alloc::vec::Vec;
use core::mem;

use super::budget::SORTED_PER_UNIT;
use super::frame::Origin;
use super::queue::{Queue, QueuedCallback, Task};
use crate::engine::{Engine, Progress, Registry, Stack};
use crate::order::QueueKey;
use crate::{Binding, World};

/// The standard stable sort allocates nothing for up to this many items.
const SHORT: usize = 20;

/// A handler or callback that waits for its step, as [`Cx::order_by`](crate::Cx::order_by) shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Waiting<T> {
    /// The handler's binding, or the one that queued the callback. Older ones are lower.
    pub binding: Binding,
    /// A listener's holder; a closure's target, or else its last owner.
    pub holder: Option<T>,
}

impl Origin {
    /// `None` for code that has no binding.
    pub(crate) fn waiting<W: World>(&self, registry: &Registry<W>) -> Option<Waiting<W::Target>> {
        Some(Waiting { binding: self.binding(registry)?, holder: self.holder(registry) })
    }
}

impl<W: World> Engine<W> {
    /// Asks for each key once, so that a key may be random. If `key` panics, the steps and
    /// priorities are still in order.
    pub(crate) fn order_by<K: Ord>(
        &mut self,
        event: &mut Progress<W::Target>,
        stack: &Stack<'_, W>,
        mut key: impl FnMut(&Waiting<W::Target>) -> K,
    ) {
        let count = self.scratch.queue.gather(event, stack.depth);
        if self.spend(count / SORTED_PER_UNIT, &stack.sent_by(&event.caller)) {
            let registry = &self.registry;
            self.scratch.queue.sort_by(event, |task, _| {
                (task.own_key(), task.origin.waiting(registry).map(|it| key(&it)))
            });
            event.is_ordered = true;
            self.trace_order(event);
            if event.is_constrained && !event.is_collecting {
                // A cycle would have failed the event already, and a lack of work halts it.
                let _ = self.constrain(event, stack);
            }
        }
    }
}

impl<W: World> Queue<W> {
    /// Sorts what waits in `event` by [`QueueKey`].
    #[inline]
    pub(crate) fn sort(&mut self, event: &Progress<W::Target>) {
        if self.height() > event.next_task + 1 {
            self.sort_several(event);
        }
    }

    fn sort_several(&mut self, event: &Progress<W::Target>) {
        let waiting = &mut self.tasks[event.next_task..];
        if waiting.len() <= SHORT {
            waiting.sort_by_key(|task| task.key);
        } else if !waiting.is_sorted_by_key(|task| task.key) {
            self.sort_by(event, |task, _| (task.key, ()));
        }
    }

    /// Sorts what waits in `event` by `keys_of`, which is asked once for each task. The first of the two
    /// keys becomes the task's.
    pub(crate) fn sort_by<K: Ord>(
        &mut self,
        event: &Progress<W::Target>,
        mut keys_of: impl FnMut(&Task, Option<&QueuedCallback<W>>) -> (QueueKey, K),
    ) {
        let (first, end) = (event.next_task, self.tasks.len());
        let mut keys: Vec<SortKey<K>> = reuse(mem::take(&mut self.keys));
        keys.extend(self.tasks[first..].iter().zip(first..).map(|(task, place)| {
            let (first, second) = keys_of(task, task.callback.map(|it| self.callback(it)));
            SortKey(first, second, place)
        }));
        keys.sort_unstable();
        for &SortKey(key, _, place) in &keys {
            self.tasks.push(Task { key, ..self.tasks[place] });
        }
        self.tasks.drain(first..end);
        self.keys = reuse(keys);
    }
}

/// A task's keys and its place. The alignment gives it one layout for every `K` of up to 48 bytes,
/// so one buffer serves them all. Without it, each `order_by` allocates.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
#[repr(align(64))]
pub(crate) struct SortKey<K>(QueueKey, K, usize);

/// Empties `buffer`, and keeps its allocation if `A` and `B` have the same layout.
fn reuse<A, B>(mut buffer: Vec<A>) -> Vec<B> {
    buffer.clear();
    buffer.into_iter().map(|_| unreachable!()).collect()
}
