//! Runs work where it may block, without waking a thread for every piece.
//!
//! Waking a thread costs several times as much as a click. So while work is brief, it queues in a
//! lane that one blocking thread empties. Work that is held up there gets a thread of its own.

use std::collections::VecDeque;
use std::iter;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tokio::task::{spawn_blocking, yield_now};
use tokio::time::timeout;

use crate::page::site::catching;
use crate::{Error, lock};

/// Beside work that takes longer than this, waking a thread costs little.
const BRIEF: Duration = Duration::from_micros(100);
/// How long work waits in the lane, behind other work that has blocked after all.
const PATIENCE: Duration = Duration::from_millis(2);

#[derive(Default)]
pub(super) struct Lane {
    queue: Mutex<Queue>,
    /// Whether the work that finished last was brief, and so the next is likely to be.
    is_brisk: AtomicBool,
}

#[derive(Default)]
struct Queue {
    jobs: VecDeque<Arc<Job>>,
    has_thread: bool,
}

/// Belongs to the first thread that takes it.
type Job = Mutex<Option<Work>>;
type Work = Box<dyn FnOnce() + Send>;

/// Withdraws a job that has not begun when its request is cancelled, and so frees its page.
struct Ticket(Arc<Job>);

impl Lane {
    /// Once `work` has begun it finishes, even if the visitor hangs up.
    pub(super) async fn run<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let (sender, mut receiver) = oneshot::channel();
        let (lane, span) = (Arc::clone(self), tracing::Span::current());
        let ticket = Ticket(Arc::new(Mutex::new(Some(Box::new(move || {
            let started = Instant::now();
            let result = span.in_scope(|| catching(work));
            lane.is_brisk.store(started.elapsed() < BRIEF, Ordering::Relaxed);
            _ = sender.send(result);
        })))));

        let result = async {
            if self.is_brisk.load(Ordering::Relaxed) {
                lock(&self.queue).jobs.push_back(Arc::clone(&ticket.0));
                // Requests that have arrived meanwhile join the queue first.
                yield_now().await;
                self.wake();
                if let Ok(result) = timeout(PATIENCE, &mut receiver).await {
                    return result;
                }
            }
            if let Some(work) = take(&ticket.0) {
                let lane = Arc::clone(self);
                spawn_blocking(move || {
                    work();
                    // Frees the lane, whose own thread may stay blocked for a long time.
                    lane.empty();
                });
            }
            receiver.await
        };
        result.await.unwrap_or_else(|_| Err(Error::Panic("the runtime is shutting down".into())))
    }

    fn wake(self: &Arc<Self>) {
        let mut queue = lock(&self.queue);
        if queue.has_thread || queue.jobs.is_empty() {
            return;
        }
        queue.has_thread = true;
        drop(queue);
        let lane = Arc::clone(self);
        spawn_blocking(move || lane.empty());
    }

    fn empty(&self) {
        iter::from_fn(|| self.next()).filter_map(|job| take(&job)).for_each(|work| work());
    }

    fn next(&self) -> Option<Arc<Job>> {
        let mut queue = lock(&self.queue);
        let job = queue.jobs.pop_front();
        queue.has_thread = job.is_some();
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

    fn brisk_lane() -> Arc<Lane> {
        Arc::new(Lane { is_brisk: true.into(), ..Lane::default() })
    }

    /// No piece of work returns until all eight are running.
    #[tokio::test]
    async fn work_that_blocks_in_the_lane_does_not_stall_the_rest() {
        let (lane, barrier) = (brisk_lane(), Arc::new(Barrier::new(8)));
        let mut requests = JoinSet::new();
        for _ in 0..8 {
            let (lane, barrier) = (Arc::clone(&lane), Arc::clone(&barrier));
            requests.spawn(async move { lane.run(move || Ok(barrier.wait().is_leader())).await });
        }
        let leaders = requests.join_all().await.into_iter().map(Result::unwrap);
        assert_eq!(leaders.filter(|&is_leader| is_leader).count(), 1);
    }

    #[tokio::test]
    async fn a_panic_fails_only_its_own_work() {
        let lane = brisk_lane();
        let (first, second) = tokio::join!(lane.run::<()>(|| panic!("oh")), lane.run(|| Ok(2)));
        assert!(matches!(first, Err(Error::Panic(message)) if message == "oh"));
        assert_eq!(second.unwrap(), 2);
    }

    #[test]
    fn work_that_is_cancelled_in_the_queue_lets_go_of_what_it_holds() {
        let (lane, held) = (brisk_lane(), Arc::new(()));
        let captured = Arc::clone(&held);
        let mut request = Box::pin(lane.run(move || Ok(captured)));
        assert!(request.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
        assert_eq!(Arc::strong_count(&held), 2);
        drop(request);
        assert_eq!(Arc::strong_count(&held), 1);
    }
}
