//! Runs work where it may block, without waking a thread for every piece.
//!
//! While work is brief, it waits in a queue that one blocking thread drains. Work that is held up
//! there gets a thread of its own. With a plain `spawn_blocking` for each request, a click on the
//! memory store costs twice the CPU time: 64 µs against 33 µs in `examples/clicks`. To measure that
//! again, set [`BRIEF`] to zero.

use std::collections::VecDeque;
use std::iter;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tokio::sync::{Semaphore, oneshot};
use tokio::task::{spawn_blocking, yield_now};
use tokio::time::timeout;

use crate::error::catching;
use crate::{Error, lock};

/// Beside work that takes longer than this, waking a thread costs little.
const BRIEF: Duration = Duration::from_micros(100);
/// How long work waits in the queue, behind other work that has blocked after all.
const PATIENCE: Duration = Duration::from_millis(2);

/// Half of tokio's 512 blocking threads. Widgets may wait for async code that needs one of the
/// others, as a name look-up does. It is static because every set of widgets shares those threads.
static THREADS: Semaphore = Semaphore::const_new(256);
/// The part of [`THREADS`] for work on stored pages. The rest lets pages load beside slow handlers.
static UPDATE_THREADS: Semaphore = Semaphore::const_new(224);

#[derive(Default)]
pub(super) struct BlockingQueue {
    waiting: Mutex<Waiting>,
    /// Whether the work that finished last was brief, and so the next is likely to be.
    last_was_brief: AtomicBool,
}

#[derive(Default)]
struct Waiting {
    jobs: VecDeque<Arc<Job>>,
    has_thread: bool,
}

/// Belongs to the first thread that takes it.
type Job = Mutex<Option<Work>>;
type Work = Box<dyn FnOnce() + Send>;

/// Withdraws a job that has not begun when its request is cancelled, and so frees its page.
struct Ticket(Arc<Job>);

impl BlockingQueue {
    /// Like [`run`](Self::run), for work that locks a stored page.
    pub(super) async fn run_update<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let permit = UPDATE_THREADS.acquire().await;
        self.run(move || {
            let _permit = permit;
            work()
        })
        .await
    }

    /// Once `work` has begun it finishes, even if the visitor hangs up.
    pub(super) async fn run<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let permit = THREADS.acquire().await;
        let (sender, mut receiver) = oneshot::channel();
        let (queue, span) = (Arc::clone(self), tracing::Span::current());
        let ticket = Ticket(Arc::new(Mutex::new(Some(Box::new(move || {
            let _permit = permit;
            let started = Instant::now();
            let result = span.in_scope(|| catching(work));
            queue.last_was_brief.store(started.elapsed() < BRIEF, Ordering::Relaxed);
            _ = sender.send(result);
        })))));

        let result = async {
            if self.last_was_brief.load(Ordering::Relaxed) {
                lock(&self.waiting).jobs.push_back(Arc::clone(&ticket.0));
                // Requests that have arrived meanwhile join the queue first.
                yield_now().await;
                self.wake();
                if let Ok(result) = timeout(PATIENCE, &mut receiver).await {
                    return result;
                }
            }
            if let Some(work) = take(&ticket.0) {
                let queue = Arc::clone(self);
                spawn_blocking(move || {
                    work();
                    // Frees the queue, whose own thread may stay blocked for a long time.
                    queue.drain();
                });
            }
            receiver.await
        };
        result.await.unwrap_or_else(|_| Err(Error::Panic("the runtime is shutting down".into())))
    }

    fn wake(self: &Arc<Self>) {
        let mut waiting = lock(&self.waiting);
        if waiting.has_thread || waiting.jobs.is_empty() {
            return;
        }
        waiting.has_thread = true;
        drop(waiting);
        let queue = Arc::clone(self);
        spawn_blocking(move || queue.drain());
    }

    fn drain(&self) {
        iter::from_fn(|| self.next()).filter_map(|job| take(&job)).for_each(|work| work());
    }

    fn next(&self) -> Option<Arc<Job>> {
        let mut waiting = lock(&self.waiting);
        let job = waiting.jobs.pop_front();
        waiting.has_thread = job.is_some();
        job
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        drop(take(&self.0));
    }
}

fn take(job: &Job) -> Option<Work> {
    lock(job).take()
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::task::{Context, Waker};

    use tokio::task::JoinSet;

    use super::*;

    fn queue_of_brief_work() -> Arc<BlockingQueue> {
        Arc::new(BlockingQueue { last_was_brief: true.into(), ..BlockingQueue::default() })
    }

    /// No piece of work returns until all eight are running.
    #[tokio::test]
    async fn work_that_blocks_in_the_queue_does_not_stall_the_rest() {
        let (queue, barrier) = (queue_of_brief_work(), Arc::new(Barrier::new(8)));
        let mut requests = JoinSet::new();
        for _ in 0..8 {
            let (queue, barrier) = (Arc::clone(&queue), Arc::clone(&barrier));
            requests.spawn(async move { queue.run(move || Ok(barrier.wait().is_leader())).await });
        }
        let leaders = requests.join_all().await.into_iter().map(Result::unwrap);
        assert_eq!(leaders.filter(|&is_leader| is_leader).count(), 1);
    }

    #[tokio::test]
    async fn a_panic_fails_only_its_own_work() {
        let queue = queue_of_brief_work();
        let (first, second) = tokio::join!(queue.run::<()>(|| panic!("oh")), queue.run(|| Ok(2)));
        assert!(matches!(first, Err(Error::Panic(message)) if message == "oh"));
        assert_eq!(second.unwrap(), 2);
    }

    #[test]
    fn work_that_is_cancelled_in_the_queue_lets_go_of_what_it_holds() {
        let (queue, held) = (queue_of_brief_work(), Arc::new(()));
        let captured = Arc::clone(&held);
        let mut request = Box::pin(queue.run(move || Ok(captured)));
        assert!(request.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
        assert_eq!(Arc::strong_count(&held), 2);
        drop(request);
        assert_eq!(Arc::strong_count(&held), 1);
    }
}
