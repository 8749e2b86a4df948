//! Sorts what waits in an event: once it has collected, after a reroute, and for `order_by`. Each
//! sort keeps equal keys in order, and allocates nothing once it is warm.

use alloc::vec::Vec;
use core::mem;

use crate::engine::state::queue::{Queue, Queued, Task};
use crate::engine::{Access, Progress};
use crate::order::QueueKey;
use crate::{Binding, World};

/// A handler or callback that waits for its step, as [`Cx::order_by`](crate::Cx::order_by) shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Waiting<T> {
    /// The handler's binding, or the one that queued the callback. Older ones are lower.
    pub binding: Binding,
    /// A listener's holder; a closure's target, or else its last owner.
    pub holder: Option<T>,
}

impl<W: World> Access<'_, W> {
    /// Asks for each key once, so that a key may be random.
    pub(crate) fn order_by<K: Ord>(&mut self, mut key: impl FnMut(&Waiting<W::Target>, &W) -> K) {
        let count = self.engine.scratch.queue.gather(self.progress, self.stack.depth);
        let (registry, queue) = (&self.engine.registry, &mut self.engine.scratch.queue);
        queue.sort_by(self.progress, |task, _| {
            let slot = task.origin.turn()?.slot;
            let waiting =
                Waiting { binding: registry.entry(slot).id, holder: registry.holder(slot) };
            Some(key(&waiting, self.world))
        });
        self.progress.is_ordered = true;
        self.engine.trace_order(self.progress);
        // Running out halts the dispatch, so the error need not be passed on from here.
        let _ = self.engine.spend_on_sorting(&self.progress.caller, self.stack, count);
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

    #[inline]
    fn sort_several(&mut self, event: &Progress<W::Target>) {
        let waiting = &mut self.tasks[event.next_task..];
        // The standard stable sort allocates, but for a short slice.
        if waiting.len() <= 20 {
            waiting.sort_by_key(|task| task.key);
        } else {
            self.sort_many(event);
        }
    }

    #[cold]
    fn sort_many(&mut self, event: &Progress<W::Target>) {
        if !self.waiting(event).is_sorted_by_key(|task| task.key) {
            self.sort_by(event, |task, _| task.key);
        }
    }

    /// Sorts what waits in `event` by [`QueueKey`], and then by `key`, which is asked once for each.
    pub(crate) fn sort_by<K: Ord>(
        &mut self,
        event: &Progress<W::Target>,
        mut key: impl FnMut(&Task, Option<&Queued<W>>) -> K,
    ) {
        let (first, end) = (event.next_task, self.tasks.len());
        let mut keys: Vec<SortKey<K>> = reuse(mem::take(&mut self.keys));
        keys.extend(self.tasks[first..].iter().zip(event.next_task..).map(|(task, place)| {
            SortKey(
                task.key,
                key(task, task.callback().map(|number| &self.callbacks[number])),
                place,
            )
        }));
        keys.sort_unstable();
        for &SortKey(_, _, place) in &keys {
            self.tasks.push(self.tasks[place]);
        }
        self.tasks.drain(first..end);
        self.keys = reuse(keys);
    }
}

/// A task's keys and its place. Any `K` of up to 48 bytes gives it the same layout, so `collect`
/// can turn a `Vec` for one `K` into a `Vec` for another with no allocation.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
#[repr(align(64))]
pub(crate) struct SortKey<K>(QueueKey, K, usize);

fn reuse<A, B>(mut buffer: Vec<A>) -> Vec<B> {
    buffer.clear();
    buffer.into_iter().map(|_| unreachable!()).collect()
}
