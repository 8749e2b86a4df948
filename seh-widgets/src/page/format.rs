//! All that a store holds for a page: one JSON object, with its widgets in a flat list.
//!
//! The page's [`Receipt`] is a member of that object, so a store writes both or neither, and any
//! server finds it. It comes last, on a line of its own, so that only a repeated event has to
//! parse it. Released servers read this format: add only optional keys.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::location::Location;
use crate::Error;
use crate::form::Rejection;

const RECEIPT_START: &[u8] = b"\n,\"receipt\":";
const EVENT_START: &[u8] = b"{\"event\":";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredPage<'a> {
    version: u32,
    pub(crate) url: Cow<'a, Location>,
    /// Parents come before their children, and siblings are in order.
    #[serde(borrow)]
    pub(crate) widgets: Vec<StoredWidget<'a>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredWidget<'a> {
    pub(crate) id: &'a str,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) parent: Option<&'a str>,
    #[serde(borrow)]
    pub(crate) kind: Cow<'a, str>,
    pub(crate) state: Box<RawValue>,
    #[serde(default, skip_serializing_if = "Params::is_empty")]
    pub(crate) params: Cow<'a, Params>,
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    pub(crate) rejected: Cow<'a, [Rejection]>,
    #[serde(default, skip_serializing_if = "Topics::is_empty")]
    pub(crate) topics: Cow<'a, Topics>,
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    pub(crate) tasks: Cow<'a, [StoredTask]>,
}

pub(crate) type Params = BTreeMap<String, serde_json::Value>;

/// The topics in a widget's latest render, each with the point up to which the widget has heard it.
pub(crate) type Topics = BTreeMap<String, Mark>;

/// A point in the news that one run of one server has received.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub(crate) server: u64,
    pub(crate) count: u64,
}

/// A task whose result has not been fired yet.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct StoredTask {
    pub(crate) id: TaskId,
    pub(crate) name: String,
    /// The name of the result's type.
    pub(crate) event: String,
    pub(crate) state: TaskState,
}

/// Random, so that servers need not agree on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct TaskId(pub(crate) u64);

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TaskState {
    /// Its server renews `until`, in milliseconds of Unix time, for as long as it lives.
    Running {
        until: u64,
    },
    /// Its server has been silent, and has until then to renew the lease.
    Overdue {
        until: u64,
    },
    Done(Box<RawValue>),
    Failed,
}

/// A page's last numbered event, and its reply. With it the script can send an event again, after
/// a lost reply, without the event running twice. One for each page is enough, because the script
/// sends an event only when the one before is answered.
#[derive(Serialize, Deserialize)]
pub(crate) struct Receipt {
    /// First, where [`Stored::last_event`] finds it.
    pub(crate) event: EventId,
    pub(crate) reply: Reply,
    /// The reply was too large to keep whole, so the page must be rendered for it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) abridged: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) published: Option<Published>,
}

/// The topics of an event, and the server that was to publish them. It may have died first, so any
/// other server that is sent the event again publishes them too.
#[derive(Serialize, Deserialize)]
pub(crate) struct Published {
    pub(crate) server: u64,
    pub(crate) topics: Vec<String>,
}

/// Names one event of a page.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct EventId {
    /// Drawn by the script, whose count starts again if the browser restores the page's HTML.
    pub(crate) sender: String,
    pub(crate) number: u64,
}

/// A whole response to the script.
#[derive(Serialize, Deserialize)]
pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) body: Box<RawValue>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) cookies: Vec<String>,
}

impl<'a> StoredPage<'a> {
    pub(crate) fn new(url: &'a Location, widgets: Vec<StoredWidget<'a>>) -> Self {
        Self { version: VERSION, url: Cow::Borrowed(url), widgets }
    }

    /// A page that cannot be read counts as expired, so the browser loads a fresh one.
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        parse(bytes).map_err(|reason| {
            tracing::warn!("a stored page cannot be read, so it will be loaded afresh: {reason}");
            Error::Expired
        })
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("every part is JSON already")
    }

    pub(crate) fn task_mut(&mut self, id: TaskId) -> Option<&mut StoredTask> {
        self.widgets.iter_mut().flat_map(|widget| widget.tasks.to_mut()).find(|task| task.id == id)
    }

    /// Drops a finished task, and returns whether there was one.
    pub(crate) fn drop_result(&mut self, id: TaskId) -> bool {
        let is_it = |task: &mut StoredTask| task.id == id && task.is_finished();
        self.widgets
            .iter_mut()
            .any(|widget| widget.tasks.to_mut().extract_if(.., is_it).count() > 0)
    }

    pub(crate) fn listens(&self) -> bool {
        self.widgets.iter().any(|widget| !widget.topics.is_empty() || !widget.tasks.is_empty())
    }
}

impl StoredTask {
    pub(crate) fn is_finished(&self) -> bool {
        matches!(self.state, TaskState::Done(_) | TaskState::Failed)
    }
}

impl fmt::Display for TaskId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

fn parse(bytes: &[u8]) -> Result<StoredPage<'_>, String> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }

    let page = serde_json::from_slice::<StoredPage<'_>>(bytes);
    // Another version may have any shape, and its number is the better explanation.
    let version = match &page {
        Ok(page) => page.version,
        Err(_) => serde_json::from_slice(bytes).map_or(VERSION, |Versioned { version }| version),
    };
    if version != VERSION {
        return Err(format!("it has format version {version}, and this server reads {VERSION}"));
    }
    page.map_err(|error| error.to_string())
}

impl Receipt {
    /// Adds this receipt to a page that has none.
    pub(crate) fn add_to(&self, page: Vec<u8>) -> Vec<u8> {
        with_line(page, self.reply.body.get().len() + 128, |line| {
            serde_json::to_writer(line, self).expect("a receipt is plain data");
        })
    }
}

/// What a store holds for a page, taken apart.
pub(crate) struct Stored<'a> {
    pub(crate) page: Cow<'a, [u8]>,
    receipt: Option<&'a [u8]>,
}

impl<'a> Stored<'a> {
    pub(crate) fn split(state: &'a [u8]) -> Self {
        let split = || {
            let members = state.trim_ascii_end().strip_suffix(b"}")?;
            let (page, line) = members.split_at(memchr::memrchr(b'\n', members)?);
            let receipt = Some(line.strip_prefix(RECEIPT_START)?);
            Some(Self { page: [page, b"}"].concat().into(), receipt })
        };
        split().unwrap_or(Self { page: state.into(), receipt: None })
    }

    pub(crate) fn last_event(&self) -> Option<EventId> {
        let event = self.receipt?.strip_prefix(EVENT_START)?;
        EventId::deserialize(&mut serde_json::Deserializer::from_slice(event)).ok()
    }

    pub(crate) fn receipt(&self) -> serde_json::Result<Receipt> {
        serde_json::from_slice(self.receipt.unwrap_or_default())
    }

    /// Carries the receipt over to the page's next state, after an event that had no number.
    pub(crate) fn keep_receipt_in(&self, next: Vec<u8>) -> Vec<u8> {
        match self.receipt {
            Some(receipt) => with_line(next, receipt.len(), |line| line.extend(receipt)),
            None => next,
        }
    }
}

/// Adds the receipt's line to a page. `write` gives the receipt, of about `len` bytes.
fn with_line(mut page: Vec<u8>, len: usize, write: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    // Reopens the object.
    page.truncate(page.trim_ascii_end().len().saturating_sub(1));
    page.reserve(RECEIPT_START.len() + len + 1);
    page.extend(RECEIPT_START);
    write(&mut page);
    page.push(b'}');
    page
}
