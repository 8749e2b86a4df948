//! Topics and tasks: what the stream would report, and the script would then send.

use std::mem;
use std::sync::Mutex;

use futures_util::future::join_all;

use super::edits::Cause;
use super::html::{parse, selector};
use super::{Reply, TestPage};
use crate::controls::attributes;
use crate::form::Fields;
use crate::page::format::{StoredPage, TaskId};
use crate::page::tasks;
use crate::push::{Broker, BrokerError, Inbox, task};
use crate::widget::wait::wait_for;
use crate::{Error, lock};

/// Takes the place of the application's broker, and notes what a `Publisher` sends.
#[derive(Default)]
pub(super) struct Recorder(Mutex<Vec<String>>);

impl Recorder {
    pub(super) fn take(&self) -> Vec<String> {
        mem::take(&mut lock(&self.0))
    }
}

impl Broker for Recorder {
    async fn publish(&self, topic: &str) -> Result<(), BrokerError> {
        lock(&self.0).push(topic.to_owned());
        Ok(())
    }

    fn listen(&self, _: Inbox) {}
}

impl<A: 'static> TestPage<A> {
    /// Tells this page that `topic` has changed, which sends the event of each element that
    /// listens to it. If there is none, the reply is empty.
    /// [`on_topic`](crate::LiveElement::on_topic) has an example.
    ///
    /// A test page hears only what is passed here, even of the topics that it publishes itself.
    ///
    /// # Errors
    ///
    /// If one of the events fails, or the page has another owner now.
    pub fn publish(&mut self, topic: impl AsRef<str>) -> Result<Reply, Error> {
        self.check_owner()?;
        let (topic, mut reply, mut sent) = (topic.as_ref(), Reply::none(), Vec::new());
        // Looked up for each event, since the one before may have removed an element.
        for url in self.topic_urls(topic) {
            if !sent.contains(&url) && self.topic_urls(topic).contains(&url) {
                reply.extend(self.post_for(
                    &Cause::Background,
                    topic,
                    Some(&url),
                    Fields::default(),
                )?);
                sent.push(url);
            }
        }
        Ok(reply)
    }

    /// Runs the page's tasks to their ends, together, and fires their results in the order in
    /// which they were started. [`spawn_task`](crate::Context::spawn_task) has an example.
    ///
    /// No task runs before this is called. One that a result's handler starts waits for the next
    /// call.
    ///
    /// # Errors
    ///
    /// If the page has another owner now, or the event of a result fails. That result is dropped,
    /// and later ones wait for the next call.
    ///
    /// # Panics
    ///
    /// As [`Context::wait_for`](crate::Context::wait_for) does.
    #[track_caller]
    pub fn run_tasks(&mut self) -> Result<Reply, Error> {
        self.check_owner()?;
        self.published.take();
        let (limits, mut started) = (self.site.limits, mem::take(&mut self.tasks));
        let results =
            wait_for(join_all(started.iter_mut().map(|task| task.finish(limits.task_time))));
        for (task, result) in started.into_iter().zip(results) {
            if let Some(next) = task::record(&self.state, task.id, result, &limits) {
                self.state = next;
                self.results.push_back(task.id);
            }
        }

        let mut reply = Reply { published: self.published.take(), ..Reply::none() };
        while let Some(id) = self.results.pop_front() {
            if !self.holds_task(id)? {
                continue;
            }
            let delivered = self.act(&Cause::Background, |scope| tasks::deliver(scope, id));
            if delivered.is_err()
                && let Some((next, _)) = tasks::drop_result(&self.state, id)
            {
                self.state = next;
            }
            reply.extend(delivered?);
        }
        Ok(reply)
    }

    fn holds_task(&self, id: TaskId) -> Result<bool, Error> {
        Ok(StoredPage::parse(&self.state)?.task_mut(id).is_some())
    }

    /// The event URLs for `topic`, of the widgets whose latest sent render had it.
    fn topic_urls(&self, topic: &str) -> Vec<String> {
        let (document, css) = (parse(&self.html), format!("[{}]", attributes::TOPICS));
        let pairs = |json| serde_json::from_str::<Vec<(String, String)>>(json).ok();
        let listens = |url: &str| {
            let widget = url.strip_prefix(super::ENDPOINT)?.split('/').nth(1)?;
            Some(self.page.tree[self.page.tree.find(widget).ok()?].topics.contains_key(topic))
        };
        let listening = selector(&css);
        let urls = document
            .select(&listening)
            .filter_map(|it| pairs(it.attr(attributes::TOPICS)?))
            .flatten()
            .filter(|(own, url)| own == topic && listens(url) == Some(true));
        urls.map(|(_, url)| url).collect()
    }
}
