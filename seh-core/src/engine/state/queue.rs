//! The tasks of every event in flight, in the order that they will run.
//!
//! Most are queued while their event collects, and are sorted once. Only the callbacks that come
//! later need a heap.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::num::NonZeroU32;

use slab::Slab;

use super::frame::{Frame, Origin};
use super::sort::SortKey;
use super::timeline::Time;
use crate::World;
use crate::engine::{Access, Callback, Progress, Result};
use crate::order::{Position, QueueKey};
use crate::registry::HandlerRef;
use crate::trace::Cause;

/// A handler or a callback that waits for its step.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub(crate) key: QueueKey,
    pub(crate) origin: Origin,
    /// With none, the task is to call its origin.
    pub(crate) callback: Option<CallbackId>,
}

impl Task {
    /// The handler that it calls, or that queued its callback.
    #[inline]
    pub(crate) fn handler(&self) -> &HandlerRef {
        self.origin.handler().expect("the task is a handler's")
    }

    /// Its key before any `before` or `after` moved it.
    pub(crate) fn own_key(&self) -> QueueKey {
        QueueKey::new(self.key.position(), self.origin.priority())
    }
}

/// A key in `Queue::callbacks`, plus one.
pub(crate) type CallbackId = NonZeroU32;

/// A callback in the queue.
pub(crate) struct QueuedCallback<W: World> {
    pub(crate) callback: Callback<W>,
    pub(crate) queued_at: Time,
    /// The call that queued it.
    pub(crate) queued_by: Time,
    pub(crate) was_collected: bool,
}

pub(crate) struct Queue<W: World> {
    /// Each event's tasks, the innermost on top. Once an event has collected, its tasks are sorted.
    pub(super) tasks: Vec<Task>,
    /// The callbacks that came while their event was executing.
    late: BinaryHeap<LateTask>,
    pub(super) callbacks: Slab<QueuedCallback<W>>,
    /// What the callbacks hold on the heap.
    boxed_bytes: usize,
    pub(super) keys: Vec<SortKey<()>>,
}

/// Adding.
impl<W: World> Frame<'_, W> {
    /// Queues the handler whose turn it is, unless its step has passed.
    #[inline]
    pub(crate) fn queue_handler(&mut self, key: QueueKey, origin: Origin) -> Result {
        self.spend(1)?;
        if key.position() < self.progress.position {
            self.engine.trace_not_run(&self.progress.caller, key.position(), Cause::Past);
        } else {
            self.progress.has_tasks = true;
            self.engine.scratch.queue.tasks.push(Task { key, origin, callback: None });
        }
        Ok(())
    }
}

impl<W: World> Access<'_, W> {
    /// Queues `callback` on behalf of the running code, unless its step has passed.
    pub(crate) fn queue_callback(&mut self, position: Position, mut callback: Callback<W>) {
        let Self { engine, stack, progress, .. } = self;
        if !engine.spend(1, &stack.sent_by(&progress.caller)) {
            return;
        }
        if position < progress.position {
            return engine.trace_not_run(&progress.caller, position, Cause::Past);
        }
        let (queue, queued_at) = (&mut engine.scratch.queue, engine.scratch.timeline.tick());
        let (origin, was_collected) = (progress.caller.origin, progress.is_collecting);
        let boxed_bytes = callback.boxed_bytes();
        let queued =
            QueuedCallback { callback, queued_at, queued_by: progress.call, was_collected };
        let callback = CallbackId::new(queue.callbacks.insert(queued) as u32 + 1);
        let task = Task { key: QueueKey::new(position, origin.priority()), origin, callback };
        progress.has_tasks = true;
        if was_collected {
            queue.tasks.push(task);
        } else {
            queue.late.push(LateTask { depth: stack.depth, queued_at, task });
        }
        if boxed_bytes > 0 {
            queue.boxed_bytes += boxed_bytes;
            engine.check_backlog(0, &stack.sent_by(&progress.caller));
        }
    }
}

/// Looking.
impl<W: World> Queue<W> {
    pub(super) fn new() -> Self {
        let (tasks, late, keys) = (Vec::new(), BinaryHeap::new(), Vec::new());
        Self { tasks, late, callbacks: Slab::new(), boxed_bytes: 0, keys }
    }

    #[inline]
    pub(crate) fn height(&self) -> usize {
        self.tasks.len()
    }

    pub(super) fn bytes(&self) -> usize {
        let callbacks = self.callbacks.len() * size_of::<QueuedCallback<W>>() + self.boxed_bytes;
        size_of_val(&self.tasks[..]) + size_of_val(self.late.as_slice()) + callbacks
    }

    pub(crate) fn has_callbacks(&self) -> bool {
        !self.callbacks.is_empty()
    }

    pub(crate) fn callback(&self, id: CallbackId) -> &QueuedCallback<W> {
        &self.callbacks[id.get() as usize - 1]
    }

    /// What waits in `event`, apart from late callbacks that have not been gathered.
    pub(crate) fn waiting(&self, event: &Progress<W::Target>) -> &[Task] {
        &self.tasks[event.next_task..]
    }

    pub(crate) fn waiting_mut(&mut self, event: &Progress<W::Target>) -> &mut [Task] {
        &mut self.tasks[event.next_task..]
    }

    /// Adds the late callbacks of `event`, which runs at `depth`, to its [`waiting`](Self::waiting)
    /// tasks, and sorts them all. Returns how many there are.
    pub(crate) fn gather(&mut self, event: &mut Progress<W::Target>, depth: u32) -> usize {
        self.tasks.drain(event.base.tasks..event.next_task);
        event.next_task = event.base.tasks;
        while self.next_late(depth).is_some() {
            self.tasks.extend(self.late.pop().map(|late| late.task));
        }
        self.sort(event);
        self.waiting(event).len()
    }
}

/// Taking.
impl<W: World> Queue<W> {
    /// The next task of `event`, which runs at `depth`.
    #[inline]
    pub(crate) fn peek(&mut self, event: &mut Progress<W::Target>, depth: u32) -> Option<&Task> {
        if !self.late.is_empty() {
            self.promote_late_task(event, depth);
        }
        self.tasks.get(event.next_task)
    }

    /// Makes the event's first late task its next, if that goes before the others.
    fn promote_late_task(&mut self, event: &mut Progress<W::Target>, depth: u32) {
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

    fn next_late(&self, depth: u32) -> Option<&Task> {
        self.late.peek().filter(|late| late.depth == depth).map(|late| &late.task)
    }

    /// Takes the callback of a task that has left the queue.
    #[inline]
    pub(crate) fn take_callback(&mut self, id: CallbackId) -> Callback<W> {
        let mut callback = self.callbacks.remove(id.get() as usize - 1).callback;
        self.boxed_bytes -= callback.boxed_bytes();
        callback
    }

    /// Drops what is left of `event`. If a destructor panics, a second call finishes.
    pub(crate) fn clear(&mut self, event: &mut Progress<W::Target>, depth: u32) {
        while let Some(&task) = self.peek(event, depth) {
            event.next_task += 1;
            task.callback.map(|id| self.take_callback(id));
        }
        self.forget(event);
    }

    /// Takes `event` off the queue, once nothing waits in it.
    #[inline]
    pub(crate) fn forget(&mut self, event: &mut Progress<W::Target>) {
        self.tasks.truncate(event.base.tasks);
        event.next_task = event.base.tasks;
        event.has_tasks = false;
    }
}

/// A task in the heap, where the innermost event's tasks come first.
struct LateTask {
    depth: u32,
    queued_at: Time,
    task: Task,
}

impl Ord for LateTask {
    fn cmp(&self, other: &Self) -> Ordering {
        let sooner = (other.task.key, other.queued_at).cmp(&(self.task.key, self.queued_at));
        self.depth.cmp(&other.depth).then(sooner)
    }
}

impl PartialOrd for LateTask {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for LateTask {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for LateTask {}
