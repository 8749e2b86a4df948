//! The tasks of every event in flight, in the order that they will run.
//!
//! Most are queued while their event collects, and are sorted once. Only the callbacks that come
//! later need a heap.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::hint::cold_path;
use core::slice;

use slab::Slab;

use crate::World;
use crate::engine::state::frame::Origin;
use crate::engine::state::sort::SortKey;
use crate::engine::{Access, Callback, Frame, FrameFlags, Progress, Result};
use crate::hash::{self, HashMap};
use crate::order::{Position, QueueKey};
use crate::trace::Cause;

/// A handler or a callback that waits for its step.
#[derive(Clone, Copy)]
#[repr(C)] // A sort moves it in two halves, and reading a turn across them would stall.
pub(crate) struct Task {
    pub(crate) origin: Origin,
    /// A number in `Queue::callbacks`, or `HANDLER`.
    callback: u32,
    pub(crate) key: QueueKey,
}

impl Task {
    /// The task is to call its origin.
    const HANDLER: u32 = u32::MAX;

    #[inline]
    pub(crate) fn callback(&self) -> Option<usize> {
        (self.callback != Self::HANDLER).then_some(self.callback as usize)
    }
}

/// A callback in the queue.
pub(crate) struct Queued<W: World> {
    pub(crate) callback: Callback<W>,
    /// The queue's clock when it was queued.
    pub(crate) time: u64,
    pub(crate) was_collected: bool,
    /// Whether the call that queued it also rerouted the event.
    pub(crate) ignores_route: bool,
}

pub(crate) struct Queue<W: World> {
    /// Each event's, the innermost on top. Once it has collected, they are in order.
    pub(crate) tasks: Vec<Task>,
    /// The callbacks that came while their event was executing.
    late: BinaryHeap<Late>,
    pub(crate) callbacks: Slab<Queued<W>>,
    /// What the callbacks hold on the heap.
    boxed_bytes: usize,
    /// Counts the callbacks ever queued.
    pub(crate) clock: u64,
    /// When each target was last removed, so that a removal need not search the queue.
    removed: HashMap<W::Target, u64>,
    pub(crate) keys: Vec<SortKey<()>>,
}

/// Adding.
impl<W: World> Frame<'_, W> {
    /// Queues the handler whose turn it is, unless its step has passed.
    #[inline(always)]
    pub(crate) fn queue_handler(&mut self, key: QueueKey) -> Result {
        self.spend()?;
        if key.position() < self.progress.position {
            cold_path();
            self.trace_not_run(key.position(), Cause::Past);
        } else {
            self.progress.has_tasks = true;
            self.engine.scratch.queue.push(key, &self.progress.caller.origin, Task::HANDLER);
        }
        Ok(())
    }
}

impl<W: World> Access<'_, W> {
    /// Queues `callback` on behalf of the running code, unless its step has passed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn queue_callback(&mut self, position: Position, mut callback: Callback<W>) {
        if self.engine.spend(&self.progress.caller, self.stack).is_err() {
            return;
        }
        if position < self.progress.position {
            return self.engine.trace_not_run(&self.progress.caller, position, Cause::Past);
        }
        let queue = &mut self.engine.scratch.queue;
        let (time, was_collected) = (queue.clock, self.progress.is_collecting);
        let ignores_route = self.progress.flags.contains(FrameFlags::THIS_CALL_REROUTED);
        let boxed_bytes = callback.boxed_bytes();
        queue.clock += 1;
        let number =
            queue.callbacks.insert(Queued { callback, time, was_collected, ignores_route });
        let (origin, callback) = (&self.progress.caller.origin, number as u32);
        let key = QueueKey::new(position, origin.priority());
        self.progress.has_tasks = true;
        if was_collected {
            queue.push(key, origin, callback);
        } else {
            queue.push_late(Late {
                depth: self.stack.depth,
                time,
                task: Task { key, origin: *origin, callback },
            });
        }
        if boxed_bytes > 0 {
            queue.boxed_bytes += boxed_bytes;
            self.engine.check_backlog(&self.stack.sent_by(&self.progress.caller));
        }
    }
}

impl<W: World> Queue<W> {
    pub(crate) fn new() -> Self {
        Self {
            tasks: Vec::new(),
            late: BinaryHeap::new(),
            callbacks: Slab::new(),
            boxed_bytes: 0,
            clock: 0,
            removed: HashMap::default(),
            keys: Vec::new(),
        }
    }

    /// `Vec::push` would build the task before it makes room, and so copy it twice.
    #[inline(always)]
    fn push(&mut self, key: QueueKey, origin: &Origin, callback: u32) {
        self.tasks.extend(slice::from_ref(origin).iter().map(|&origin| Task {
            key,
            origin,
            callback,
        }));
    }

    #[inline(never)]
    fn push_late(&mut self, late: Late) {
        self.late.push(late);
    }

    pub(crate) fn height(&self) -> usize {
        self.tasks.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        let callbacks = self.callbacks.len() * size_of::<Queued<W>>() + self.boxed_bytes;
        size_of_val(&self.tasks[..]) + size_of_val(self.late.as_slice()) + callbacks
    }

    /// Adds the late callbacks of `event`, which runs at `depth`, to those [`waiting`](Self::waiting),
    /// and counts them all. Equal keys are in the order that they will run.
    pub(crate) fn gather(&mut self, event: &mut Progress<W::Target>, depth: u32) -> usize {
        self.tasks.drain(event.base.tasks..event.next_task);
        event.next_task = event.base.tasks;
        while self.next_late(depth).is_some() {
            self.tasks.extend(self.late.pop().map(|late| late.task));
        }
        self.waiting(event).len()
    }

    /// What waits in `event`, but for late callbacks that have not been gathered.
    pub(crate) fn waiting(&self, event: &Progress<W::Target>) -> &[Task] {
        &self.tasks[event.next_task..]
    }

    /// The same, and the callbacks by their numbers.
    pub(crate) fn waiting_with_callbacks(
        &mut self,
        event: &Progress<W::Target>,
    ) -> (&[Task], &mut Slab<Queued<W>>) {
        (&self.tasks[event.next_task..], &mut self.callbacks)
    }
}

/// Taking.
impl<W: World> Queue<W> {
    /// Whether `event` may have a task below `limit`. It is exact unless there are late ones.
    #[inline]
    pub(crate) fn may_have_due(&self, event: &Progress<W::Target>, limit: QueueKey) -> bool {
        self.tasks.get(event.next_task).is_some_and(|task| task.key < limit)
            || !self.late.is_empty()
    }

    /// The next task of `event`, which runs at `depth`.
    #[inline(always)]
    pub(crate) fn peek(&mut self, event: &mut Progress<W::Target>, depth: u32) -> Option<&Task> {
        if !self.late.is_empty() {
            self.promote(event, depth);
        }
        self.tasks.get(event.next_task)
    }

    /// Makes the event's first late task its next, if it goes before the others.
    #[cold]
    fn promote(&mut self, event: &mut Progress<W::Target>, depth: u32) {
        let (next, Some(&late)) = (event.next_task, self.next_late(depth)) else { return };
        if self.tasks.get(next).is_some_and(|early| early.key <= late.key) {
            return;
        }
        self.late.pop();
        if event.next_task > event.base.tasks {
            event.next_task -= 1;
            self.tasks[next - 1] = late;
        } else {
            self.tasks.insert(next, late);
        }
    }

    #[inline]
    fn next_late(&self, depth: u32) -> Option<&Task> {
        self.late.peek().filter(|late| late.depth == depth).map(|late| &late.task)
    }

    /// Takes the callback of a task that has been popped.
    #[inline(always)]
    pub(crate) fn take_callback(&mut self, number: usize) -> Callback<W> {
        let mut callback = self.callbacks.remove(number).callback;
        self.boxed_bytes -= callback.boxed_bytes();
        callback
    }

    /// Drops what is left of `event`. If a destructor panics, a second call finishes.
    pub(crate) fn clear(&mut self, event: &mut Progress<W::Target>, depth: u32) {
        while let Some(&task) = self.peek(event, depth) {
            event.next_task += 1;
            task.callback().map(|number| self.take_callback(number));
        }
        self.forget(event);
    }

    /// Takes `event` off the queue, once nothing waits in it.
    #[inline(always)]
    pub(crate) fn forget(&mut self, event: &mut Progress<W::Target>) {
        self.tasks.truncate(event.base.tasks);
        event.next_task = event.base.tasks;
        event.has_tasks = false;
    }

    /// Notes that the waiting callbacks which belong to `target` must not run, if any wait.
    pub(crate) fn remove(&mut self, target: W::Target) -> bool {
        let any_wait = !self.callbacks.is_empty();
        if any_wait {
            self.removed.insert(target, self.clock);
        }
        any_wait
    }

    pub(crate) fn has_removals(&self) -> bool {
        !self.removed.is_empty()
    }

    /// Whether `target` was removed after a callback was queued at `time`.
    pub(crate) fn was_removed(&self, target: W::Target, time: u64) -> bool {
        self.removed.get(&target).is_some_and(|&removed| removed > time)
    }

    pub(crate) fn forget_removals(&mut self) {
        hash::clear(&mut self.removed);
    }
}

/// A task in the heap, where the innermost event's come first.
struct Late {
    depth: u32,
    time: u64,
    task: Task,
}

impl Ord for Late {
    fn cmp(&self, other: &Self) -> Ordering {
        let sooner = (other.task.key, other.time).cmp(&(self.task.key, self.time));
        self.depth.cmp(&other.depth).then(sooner)
    }
}

impl PartialOrd for Late {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Late {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Late {}
