use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;
use std::{fmt, mem};

use futures_util::future::BoxFuture;
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use super::news::News;
use super::{ALL_TOPICS, Broker, BrokerError, Inbox, check_topic};
use crate::error::causes;
use crate::{Error, lock};

const PATIENCE: Duration = Duration::from_secs(10);
const RETRY_PAUSE: Duration = Duration::from_secs(1);
/// If more topics than this wait for the broker, one that stands for all takes their place.
const MAX_UNSENT: usize = 1000;

/// Publishes topics from code outside a handler, such as a job or an axum route.
///
/// Get it from [`Widgets::publisher`](crate::Widgets::publisher) or
/// [`Context::topic_publisher`](crate::Context::topic_publisher). It is cheap to clone, and uses
/// the widgets' broker even if that was set later.
#[derive(Clone)]
pub struct Publisher(Arc<Shared>);

struct Shared {
    news: Arc<News>,
    /// Without one, news goes straight to this server's pages.
    broker: Mutex<Option<Arc<dyn ErasedBroker>>>,
    /// The topics that the broker has failed to take. It is `Some` while a task retries them.
    unsent: Mutex<Option<BTreeSet<String>>>,
}

trait ErasedBroker: Send + Sync {
    fn send<'a>(&'a self, topic: &'a str) -> BoxFuture<'a, Result<(), BrokerError>>;
}

impl<B: Broker> ErasedBroker for B {
    fn send<'a>(&'a self, topic: &'a str) -> BoxFuture<'a, Result<(), BrokerError>> {
        Box::pin(self.publish(topic))
    }
}

impl Publisher {
    pub(crate) fn new() -> Self {
        let (broker, unsent) = Default::default();
        Self(Arc::new(Shared { news: Arc::new(News::new()), broker, unsent }))
    }

    /// Tells every page that listens to `topic` that it has changed. Call it after the change is
    /// committed, or the pages may read the old data.
    ///
    /// # Errors
    ///
    /// [`Error::Misuse`] if the topic is empty, is over 1,000 bytes, or starts with `seh:`.
    ///
    /// [`Error::Broker`] if the broker fails. This server's pages are still told, and the topic is
    /// sent again until the broker takes it or the process ends. So a server need not retry.
    ///
    /// ```
    /// # #[tokio::main] async fn main() {
    /// let publisher = seh_widgets::Widgets::new().publisher();
    /// assert!(publisher.publish("issue/7").await.is_ok());
    /// assert!(publisher.publish("").await.is_err());
    /// # }
    /// ```
    pub async fn publish(&self, topic: impl AsRef<str>) -> Result<(), Error> {
        let topic = topic.as_ref().to_owned();
        check_topic(&topic)?;
        self.send_or_retry(topic).await
    }

    /// Publishes checked topics. If that takes a broker, it goes on in the task that is returned.
    pub(crate) fn publish_soon(&self, topics: Vec<String>) -> Option<JoinHandle<()>> {
        if topics.is_empty() || lock(&self.0.broker).is_none() {
            topics.iter().for_each(|topic| self.0.news.changed(topic));
            return None;
        }
        let publisher = self.clone();
        Some(tokio::spawn(async move {
            for topic in topics {
                _ = publisher.send_or_retry(topic).await;
            }
        }))
    }

    pub(crate) fn set_broker(&self, broker: impl Broker) {
        broker.listen(Inbox(Arc::clone(&self.0.news)));
        *lock(&self.0.broker) = Some(Arc::new(broker));
    }

    pub(crate) fn news(&self) -> &News {
        &self.0.news
    }

    async fn send_or_retry(&self, topic: String) -> Result<(), Error> {
        let Err(error) = self.0.send(&topic).await else { return Ok(()) };
        self.0.news.changed(&topic);
        if self.0.keep_unsent([topic]) {
            tracing::warn!("{error}{}; topics wait until it is back", causes(&error));
            tokio::spawn(retry(Arc::downgrade(&self.0)));
        }
        Err(error)
    }
}

impl Shared {
    async fn send(&self, topic: &str) -> Result<(), Error> {
        let Some(broker) = lock(&self.broker).clone() else {
            self.news.changed(topic);
            return Ok(());
        };
        let sent = timeout(PATIENCE, broker.send(topic)).await;
        sent.unwrap_or_else(|elapsed| Err(elapsed.into())).map_err(Error::Broker)
    }

    /// Returns whether these are the first, so that no task retries them yet.
    fn keep_unsent(&self, topics: impl IntoIterator<Item = String>) -> bool {
        let mut unsent = lock(&self.unsent);
        let are_first = unsent.is_none();
        let unsent = unsent.get_or_insert_default();
        unsent.extend(topics);
        if unsent.len() > MAX_UNSENT {
            *unsent = [ALL_TOPICS.to_owned()].into();
        }
        are_first
    }
}

/// Sends the unsent topics, until none is left or the publisher is gone.
async fn retry(shared: Weak<Shared>) {
    loop {
        sleep(RETRY_PAUSE).await;
        let Some(shared) = shared.upgrade() else { return };
        let mut topics = lock(&shared.unsent).as_mut().map(mem::take).unwrap_or_default();
        while let Some(topic) = topics.first()
            && shared.send(topic).await.is_ok()
        {
            topics.pop_first();
        }
        shared.keep_unsent(topics);
        if lock(&shared.unsent).take_if(|unsent| unsent.is_empty()).is_some() {
            return;
        }
    }
}

impl fmt::Debug for Publisher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Publisher").finish_non_exhaustive()
    }
}
