use std::fmt;
use std::sync::Arc;

use super::ALL_TOPICS;
use super::news::News;

/// A broker's own failure.
pub type BrokerError = Box<dyn std::error::Error + Send + Sync>;

/// Carries the names of changed topics between servers.
///
/// A topic is any text of up to 1,000 bytes. Those that start with `seh:` are this crate's own,
/// and travel like the others. Topics may arrive in any order, and more than once.
///
/// ```
/// use std::sync::{Arc, Mutex};
///
/// use seh_widgets::Widgets;
/// use seh_widgets::push::{Broker, BrokerError, Inbox};
///
/// /// Joins several sets of widgets in one process.
/// #[derive(Default)]
/// struct Shared(Mutex<Vec<Inbox>>);
///
/// impl Broker for Shared {
///     async fn publish(&self, topic: &str) -> Result<(), BrokerError> {
///         self.0.lock().unwrap().iter().for_each(|inbox| inbox.changed(topic));
///         Ok(())
///     }
///
///     fn listen(&self, inbox: Inbox) {
///         inbox.all_changed(); // What was published before now has been missed.
///         self.0.lock().unwrap().push(inbox);
///     }
/// }
///
/// let broker = Arc::new(Shared::default());
/// let shop = Widgets::new().broker(Arc::clone(&broker));
/// let admin = Widgets::new().routes_at("/_admin").broker(Arc::clone(&broker));
/// assert_eq!(broker.0.lock().unwrap().len(), 2);
/// ```
pub trait Broker: Send + Sync + 'static {
    /// Sends `topic` to the inbox of every server, this one included.
    ///
    /// # Errors
    ///
    /// If it may not have been sent. It is then tried again every second, as it is when this takes
    /// over 10 s.
    fn publish(&self, topic: &str) -> impl Future<Output = Result<(), BrokerError>> + Send;

    /// Starts to pass every published topic to `inbox`, and returns at once.
    /// [`Widgets::broker`](crate::Widgets::broker) calls it.
    ///
    /// Call [`Inbox::all_changed`] each time a subscription has been made or restored.
    fn listen(&self, inbox: Inbox);
}

impl<B: Broker> Broker for Arc<B> {
    fn publish(&self, topic: &str) -> impl Future<Output = Result<(), BrokerError>> + Send {
        B::publish(self, topic)
    }

    fn listen(&self, inbox: Inbox) {
        B::listen(self, inbox);
    }
}

/// Where a [`Broker`] leaves the news for one server's pages. Its methods return at once, on any
/// thread.
#[derive(Clone)]
pub struct Inbox(pub(super) Arc<News>);

impl Inbox {
    /// Says that `topic` was published.
    pub fn changed(&self, topic: &str) {
        if topic == ALL_TOPICS { self.0.all_changed() } else { self.0.changed(topic) }
    }

    /// Says that any topic may have been missed, so that every page refreshes.
    pub fn all_changed(&self) {
        self.0.all_changed();
    }
}

impl fmt::Debug for Inbox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inbox").finish_non_exhaustive()
    }
}
