//! Follows one page for a stream, and reports what its browser has yet to ask for.
//!
//! The stored page says which topics and tasks count, so a browser cannot choose them. No widget's
//! code runs here.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use serde::Serialize;
use tokio::sync::mpsc::Sender;
use tokio::time::{Instant, sleep, timeout_at};

use super::Server;
use super::effects::RETRY_PAUSE;
use super::keys::page_topic;
use super::token::Token;
use super::visitor::Visitor;
use crate::Error;
use crate::page::format::{Mark, Stored, StoredPage, TaskId, TaskState};
use crate::push::task::{check_lease, unix_millis};

/// The pause after a report, in which a burst of changes becomes one more report.
const BURST: Duration = Duration::from_millis(200);

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub(super) enum Message {
    Topic { page: String, topic: String },
    Task { page: String, task: String, widget: String },
    Gone { page: String },
    End,
}

/// The browser at the other end of a stream.
pub(super) struct Subscriber {
    pub(super) visitor: Visitor,
    pub(super) owner: Option<String>,
    pub(super) sender: Sender<Message>,
}

pub(super) struct Follower<A: 'static> {
    server: Arc<Server<A>>,
    subscriber: Arc<Subscriber>,
    page: Token,
    waits: Waits,
    reported_tasks: Vec<TaskId>,
}

/// What a stored page waits for.
#[derive(Default)]
struct Waits {
    /// By topic and widget.
    topics: BTreeMap<(String, String), Mark>,
    /// Each with its widget.
    finished: Vec<(TaskId, String)>,
    /// When the running tasks' leases end, in milliseconds of Unix time.
    leases: Vec<u64>,
}

impl<A: Send + Sync + 'static> Follower<A> {
    pub(super) fn new(server: Arc<Server<A>>, subscriber: Arc<Subscriber>, page: Token) -> Self {
        let (waits, reported_tasks) = Default::default();
        Self { server, subscriber, page, waits, reported_tasks }
    }

    /// Ends when the page is gone.
    pub(super) async fn run(mut self) {
        let (publisher, own_topic) = (self.server.site.publisher.clone(), page_topic(self.page));
        let (news, mut listener) = (publisher.news(), publisher.news().listener());
        loop {
            let read_at = news.mark();
            // Boxed, since an idle stream would otherwise keep room for this future.
            match Box::pin(self.read()).await {
                Ok(Some(waits)) => self.wait_for(waits),
                Ok(None) => return self.send(Message::Gone { page: self.page.to_string() }).await,
                Err(error) => {
                    tracing::debug!("a stream cannot read its page, and will try again: {error}");
                    sleep(RETRY_PAUSE).await;
                    continue;
                }
            }
            let topics = self.waits.topics.keys().map(|(topic, _)| topic.as_str());
            listener.listen_to(topics.chain([own_topic.as_str()]));
            self.report_tasks().await;

            let next_look = self.next_look_at_leases();
            // Once in any case, so that a page which keeps changing still hears its topics.
            self.report_topics().await;
            while !news.has_changed(&own_topic, read_at)
                && timeout_at(next_look, listener.woken()).await.is_ok()
                && !news.has_changed(&own_topic, read_at)
            {
                self.report_topics().await;
            }
        }
    }

    /// Reads the page, and fails the tasks of servers that have died.
    async fn read(&self) -> Result<Option<Waits>, Error> {
        let (subscriber, page) = (Arc::clone(&self.subscriber), self.page);
        let key = self.server.settings.page_key(
            subscriber.visitor.token,
            page,
            subscriber.owner.as_deref(),
        );
        let read = self.server.in_turn(key, move |server| {
            let (Subscriber { visitor, owner, .. }, mut waits) = (&*subscriber, None);
            visitor.update_page(page, owner.as_deref(), &server.settings, |state| {
                let stored = Stored::split(state);
                let mut page = StoredPage::parse(&stored.page).ok()?;
                let mut changed = false;
                for task in page.widgets.iter_mut().flat_map(|widget| widget.tasks.to_mut()) {
                    changed |= !server.tasks.contains(task.id) && check_lease(task);
                }
                waits = Some(Waits::of(&page));
                changed.then(|| stored.keep_receipt_in(page.to_bytes()))
            })?;
            Ok(waits)
        });
        read.await
    }

    /// Takes over what the page waits for now, without forgetting what this stream has reported.
    fn wait_for(&mut self, mut waits: Waits) {
        for (topic, mark) in &mut waits.topics {
            *mark = *self.waits.topics.get(topic).unwrap_or(mark);
        }
        self.waits = waits;
    }

    fn next_look_at_leases(&self) -> Instant {
        const BEYOND_THE_STREAM: u64 = 60_000;
        let now = unix_millis(SystemTime::now());
        let pauses = self.waits.leases.iter().map(|until| until.saturating_sub(now));
        Instant::now()
            + Duration::from_millis(pauses.fold(BEYOND_THE_STREAM, u64::min)).max(RETRY_PAUSE)
    }

    async fn report_tasks(&mut self) {
        for (id, widget) in std::mem::take(&mut self.waits.finished) {
            if !self.reported_tasks.contains(&id) {
                self.reported_tasks.push(id);
                self.send(Message::Task {
                    page: self.page.to_string(),
                    task: id.to_string(),
                    widget,
                })
                .await;
            }
        }
    }

    async fn report_topics(&mut self) {
        let news = self.server.site.publisher.news();
        let (now, mut changed) = (news.mark(), BTreeSet::new());
        for ((topic, _), mark) in &mut self.waits.topics {
            if news.has_changed(topic, std::mem::replace(mark, now)) {
                changed.insert(topic.clone());
            }
        }
        if changed.is_empty() {
            return;
        }
        for topic in changed {
            self.send(Message::Topic { page: self.page.to_string(), topic }).await;
        }
        sleep(BURST).await;
    }

    /// If the browser has hung up, this task is about to be aborted.
    async fn send(&self, message: Message) {
        _ = self.subscriber.sender.send(message).await;
    }
}

impl Waits {
    fn of(page: &StoredPage<'_>) -> Self {
        let mut waits = Self::default();
        for widget in &page.widgets {
            for (topic, mark) in widget.topics.iter() {
                waits.topics.insert((topic.clone(), widget.id.to_owned()), *mark);
            }
            for task in widget.tasks.iter() {
                match task.state {
                    TaskState::Running { until } | TaskState::Overdue { until } => {
                        waits.leases.push(until)
                    }
                    TaskState::Done(_) | TaskState::Failed => {
                        waits.finished.push((task.id, widget.id.to_owned()))
                    }
                }
            }
        }
        waits
    }
}
