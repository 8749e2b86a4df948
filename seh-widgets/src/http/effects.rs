//! Publishes a request's topics and runs its tasks, once its page is stored.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::task::{AbortHandle, JoinHandle};
use tokio::time::{Instant, sleep, timeout};
use tracing::Instrument;

use super::Server;
use super::keys::page_topic;
use super::token::Token;
use crate::error::causes;
use crate::page::PushEffects;
use crate::page::format::{TaskId, TaskState};
use crate::push::task::{self, HEARTBEAT, NewTask};
use crate::store::PageKey;
use crate::{Error, FastHash, lock};

pub(super) const RETRY_PAUSE: Duration = Duration::from_secs(1);
/// How long a task's result waits in memory for a store that is down.
const STORE_PATIENCE: Duration = Duration::from_secs(10 * 60);

/// The tasks that this server runs.
#[derive(Default)]
pub(super) struct RunningTasks(Mutex<HashMap<TaskId, AbortHandle, FastHash>>);

impl RunningTasks {
    pub(super) fn contains(&self, id: TaskId) -> bool {
        lock(&self.0).contains_key(&id)
    }
}

/// Topics on their way to the broker.
pub(super) struct Publishing(Option<JoinHandle<()>>);

impl Publishing {
    /// A graceful shutdown waits for requests, so their topics should leave before they end.
    pub(super) async fn wait_briefly(self) {
        if let Some(publishing) = self.0 {
            _ = timeout(Duration::from_secs(1), publishing).await;
        }
    }
}

impl<A: Send + Sync + 'static> Server<A> {
    pub(super) fn carry_out(
        self: &Arc<Self>,
        effects: PushEffects,
        page: Token,
        key: PageKey,
    ) -> Publishing {
        let PushEffects { mut topics, new_tasks, ended_tasks, listens } = effects;
        for id in ended_tasks {
            // A task on another server stops at its next heartbeat.
            let running = lock(&self.tasks.0).remove(&id);
            running.inspect(AbortHandle::abort);
        }
        for task in new_tasks {
            // Locked first, so that the task cannot leave the list before it is on it.
            let (mut running, id) = (lock(&self.tasks.0), task.id);
            let spawned =
                tokio::spawn(Arc::clone(self).run_task(task, page, key).in_current_span());
            running.insert(id, spawned.abort_handle());
        }
        topics.extend(listens.map(|_| page_topic(page)));
        Publishing(self.site.publisher.publish_soon(topics))
    }

    async fn run_task(self: Arc<Self>, mut task: NewTask, page: Token, key: PageKey) {
        let id = task.id;
        let result = tokio::select! {
            result = task.finish(self.site.limits.task_time) => Some(result),
            () = self.renew_lease(id, key) => None,
        };
        if let Some(result) = result
            && self.store_result(id, key, result).await
        {
            self.site.publisher.publish_soon(vec![page_topic(page)]);
        }
        lock(&self.tasks.0).remove(&id);
    }

    /// Ends when the page no longer waits for the task.
    async fn renew_lease(self: &Arc<Self>, id: TaskId, key: PageKey) {
        let mut pause = HEARTBEAT;
        loop {
            sleep(pause).await;
            pause = match self.record(id, key, task::lease(self.site.limits.task_time)).await {
                Ok(true) => HEARTBEAT,
                Ok(false) => return,
                Err(_) => RETRY_PAUSE,
            };
        }
    }

    async fn store_result(self: &Arc<Self>, id: TaskId, key: PageKey, result: TaskState) -> bool {
        let started = Instant::now();
        // Success is assumed even if the task is not found: a write that failed may have worked.
        while let Err(error) = self.record(id, key, result.clone()).await {
            if started.elapsed() > STORE_PATIENCE {
                tracing::error!("a task's result is lost: {error}{}", causes(&error));
                return false;
            }
            sleep(RETRY_PAUSE).await;
        }
        true
    }

    /// Returns whether the page was waiting for the task.
    async fn record(
        self: &Arc<Self>,
        id: TaskId,
        key: PageKey,
        state: TaskState,
    ) -> Result<bool, Error> {
        self.in_turn(key, move |server| {
            let mut found = false;
            let edit = Box::new(|stored: &[u8]| {
                task::record(stored, id, state, &server.site.limits).inspect(|_| found = true)
            });
            server
                .settings
                .store
                .update(key, server.settings.retention, edit)
                .map_err(Error::Store)?;
            Ok(found)
        })
        .await
    }
}
