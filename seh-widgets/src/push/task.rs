//! A task's life, apart from where it runs and where its page is stored.

use std::fmt;
use std::marker::PhantomData;
use std::panic::AssertUnwindSafe;
use std::time::{Duration, SystemTime};

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};
use tokio::time::timeout;

use crate::error::{causes, panicked};
use crate::limits::Slot;
use crate::page::format::{Stored, StoredPage, StoredTask, TaskId, TaskState};
use crate::{Error, Limits, random_bytes};

/// How often a running task's server says in the stored page that it is alive.
pub(crate) const HEARTBEAT: Duration = Duration::from_secs(5);
/// A server that has been silent for this long is taken for dead.
const LEASE: Duration = Duration::from_secs(15);
/// If only the store was down, the server renews the lease within this time once it is back.
const GRACE: Duration = Duration::from_secs(3);

/// The event that is fired on a widget in place of `E` when the task for `E` has failed.
///
/// The cause is logged, and is not here, since it is not for the visitor.
/// [`Context::spawn_task`](crate::Context::spawn_task) lists the causes.
///
/// ```
/// # use seh_widgets::{prelude::*, testing::TestPage};
/// # use serde::{Deserialize, Serialize};
/// use seh_widgets::TaskFailed;
///
/// #[derive(Event, Serialize, Deserialize)]
/// struct Loaded;
///
/// #[derive(Default, Serialize, Deserialize)]
/// struct Report { failed: String }
///
/// impl Widget for Report {
///     const KIND: &str = "report";
/// #   fn view(&self, _: &View) -> maud::Markup { maud::html! {} }
///
///     fn setup(setup: &mut Setup<Self>) {
///         setup.task::<Loaded>();
///         setup.on().bind(|task: &mut TaskFailed<Loaded>, cx| cx.failed = task.name().into());
///     }
///
///     fn mount(cx: &mut Context<Self>) -> seh::Result {
///         cx.spawn_task::<Loaded>("sales", async { Err("the database is down".into()) });
///         Ok(())
///     }
/// }
///
/// let mut page = TestPage::new(Node::new("report", Report::default()))?;
/// page.run_tasks()?;
/// assert_eq!(page.find::<Report>("report").unwrap().failed, "sales");
/// # Ok::<(), seh_widgets::Error>(())
/// ```
#[derive(seh::Event)]
pub struct TaskFailed<E: 'static> {
    name: String,
    result: PhantomData<fn() -> E>,
}

impl<E> TaskFailed<E> {
    pub(crate) fn new(name: String) -> Self {
        Self { name, result: PhantomData }
    }

    /// The name that the task was started with.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl<E> Clone for TaskFailed<E> {
    fn clone(&self) -> Self {
        Self::new(self.name.clone())
    }
}

impl<E> fmt::Debug for TaskFailed<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TaskFailed").field("name", &self.name).finish_non_exhaustive()
    }
}

/// A task that a widget has asked for. It counts as running until this is dropped.
pub(crate) struct NewTask {
    pub(crate) id: TaskId,
    name: String,
    work: BoxFuture<'static, seh::Result<Box<RawValue>>>,
    _slot: Slot,
}

impl NewTask {
    pub(crate) fn new<E: Serialize>(
        name: String,
        work: impl Future<Output = seh::Result<E>> + Send + 'static,
        slot: Slot,
    ) -> Self {
        let work = Box::pin(async move { Ok(to_raw_value(&work.await?)?) });
        Self { id: TaskId(u64::from_ne_bytes(random_bytes())), name, work, _slot: slot }
    }

    /// Runs the task to its end, or to its time limit. Call it once.
    pub(crate) async fn finish(&mut self, time: Duration) -> TaskState {
        let cause = match timeout(time, AssertUnwindSafe(&mut self.work).catch_unwind()).await {
            Ok(Ok(Ok(result))) => return TaskState::Done(result),
            Ok(Ok(Err(error))) => error.to_string() + &causes(&Error::Handler(error)),
            Ok(Err(panic)) => panicked(&*panic).to_string(),
            Err(_) => format!("it ran for longer than `Limits::task_time`, {time:?}"),
        };
        tracing::error!("the task {:?} failed: {cause}", self.name);
        TaskState::Failed
    }
}

/// The state of a task whose server is alive now.
pub(crate) fn lease(task_time: Duration) -> TaskState {
    let lease = LEASE.min(task_time.saturating_add(Duration::from_secs(1)));
    TaskState::Running { until: unix_millis(SystemTime::now() + lease) }
}

/// Moves a task whose lease is over towards failure, and returns whether the task has changed.
pub(crate) fn check_lease(task: &mut StoredTask) -> bool {
    let now = SystemTime::now();
    task.state = match task.state {
        TaskState::Running { until } if until <= unix_millis(now) => {
            TaskState::Overdue { until: unix_millis(now + GRACE) }
        }
        TaskState::Overdue { until } if until <= unix_millis(now) => {
            tracing::error!("the task {:?} failed: its server has stopped", task.name);
            TaskState::Failed
        }
        _ => return false,
    };
    true
}

pub(crate) fn unix_millis(time: SystemTime) -> u64 {
    let since_epoch = time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    since_epoch.as_millis().try_into().unwrap_or(u64::MAX)
}

/// Gives a running task in a stored page its next state. Gives `None` if the page has no such task.
pub(crate) fn record(
    stored: &[u8],
    id: TaskId,
    state: TaskState,
    limits: &Limits,
) -> Option<Vec<u8>> {
    let stored = Stored::split(stored);
    let mut page = StoredPage::parse(&stored.page).ok()?;
    let has_result = matches!(state, TaskState::Done(_));
    page.task_mut(id).filter(|task| !task.is_finished())?.state = state;
    let mut next = page.to_bytes();
    if has_result && next.len() > limits.state_bytes {
        let task = page.task_mut(id)?;
        tracing::error!(
            "the task {:?} failed: its result exceeds `Limits::state_bytes`",
            task.name
        );
        task.state = TaskState::Failed;
        next = page.to_bytes();
    }
    Some(stored.keep_receipt_in(next))
}
