//! How the news that a topic has changed gets from one server to the others.
//!
//! One server needs none of this. For several, give each [`Widgets::broker`](crate::Widgets::broker)
//! a `PostgresBroker`, from the `postgres` feature, or a [`Broker`] of your own.

mod broker;
pub(crate) mod news;
#[cfg(feature = "postgres")]
mod postgres;
pub(crate) mod publisher;
pub(crate) mod task;

pub use self::broker::{Broker, BrokerError, Inbox};
#[cfg(feature = "postgres")]
pub use self::postgres::PostgresBroker;
use crate::Error;

/// Starts the topics that this crate publishes for itself.
pub(crate) const OWN_TOPICS: &str = "seh:";
/// Stands for every topic.
const ALL_TOPICS: &str = "seh:all";
/// Percent-encoded, this still fits in PostgreSQL's `NOTIFY`.
const MAX_TOPIC_BYTES: usize = 1000;

pub(crate) fn check_topic(topic: &str) -> Result<(), Error> {
    if (1..=MAX_TOPIC_BYTES).contains(&topic.len()) && !topic.starts_with(OWN_TOPICS) {
        return Ok(());
    }
    Err(Error::Misuse(format!(
        "{:?} cannot be a topic: use 1 to {MAX_TOPIC_BYTES} bytes that do not start with `{OWN_TOPICS}`",
        String::from_iter(topic.chars().take(80))
    )))
}
