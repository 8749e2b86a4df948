use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crate::Error;

/// Bounds on what a request may send, a page may hold, and a server may have going on.
///
/// ```
/// use seh_widgets::{Limits, Widgets};
///
/// let mut limits = Limits::default();
/// assert_eq!(limits.upload_bytes, 8 << 20);
/// limits.upload_bytes = 50 << 20;
/// let widgets = Widgets::new().limits(limits);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The text of one event, names included. The default is 64 KiB.
    pub body_bytes: usize,
    /// The files of one event together. The default is 8 MiB.
    pub upload_bytes: usize,
    /// The fields of one event. The default is 1,000.
    pub fields: usize,
    /// The brackets in a field's name: `a[b][c]` has two. The default is 8.
    pub field_depth: usize,
    /// The widgets on one page. The default is 1,000.
    pub widgets: usize,
    /// The levels of one page's tree. The default is 32.
    pub tree_depth: usize,
    /// The stored state of one page. The default is 256 KiB.
    pub state_bytes: usize,
    /// The topics that one page listens to, counted for each widget. The default is 256.
    pub topics: usize,
    /// The tasks of one page that are running, or whose results wait. The default is 32.
    pub tasks: usize,
    /// The open streams of one server. A browser needs one for all its tabs. The default is 10,000.
    pub streams: usize,
    /// The tasks that one server runs at a time. The default is 1,000.
    pub running_tasks: usize,
    /// How long a task may run before it is dropped and fails. The default is 5 minutes.
    pub task_time: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            body_bytes: 64 << 10,
            upload_bytes: 8 << 20,
            fields: 1000,
            field_depth: 8,
            widgets: 1000,
            tree_depth: 32,
            state_bytes: 256 << 10,
            topics: 256,
            tasks: 32,
            streams: 10_000,
            running_tasks: 1000,
            task_time: Duration::from_secs(5 * 60),
        }
    }
}

impl Limits {
    pub(crate) fn check(&self, limit: Limit, amount: usize) -> Result<(), Error> {
        if amount > self.max(limit) { Err(self.exceeded(limit)) } else { Ok(()) }
    }

    pub(crate) fn exceeded(&self, limit: Limit) -> Error {
        Error::TooLarge { limit, max: self.max(limit) }
    }

    fn max(&self, limit: Limit) -> usize {
        match limit {
            Limit::BodyBytes => self.body_bytes,
            Limit::UploadBytes => self.upload_bytes,
            Limit::Fields => self.fields,
            Limit::FieldDepth => self.field_depth,
            Limit::Widgets => self.widgets,
            Limit::TreeDepth => self.tree_depth,
            Limit::StateBytes => self.state_bytes,
            Limit::Topics => self.topics,
            Limit::Tasks => self.tasks,
            Limit::Streams => self.streams,
            Limit::RunningTasks => self.running_tasks,
        }
    }
}

/// Names one of the [`Limits`], in an [`Error::TooLarge`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::body_bytes`].
    BodyBytes,
    /// [`Limits::upload_bytes`].
    UploadBytes,
    /// [`Limits::fields`].
    Fields,
    /// [`Limits::field_depth`].
    FieldDepth,
    /// [`Limits::widgets`].
    Widgets,
    /// [`Limits::tree_depth`].
    TreeDepth,
    /// [`Limits::state_bytes`].
    StateBytes,
    /// [`Limits::topics`].
    Topics,
    /// [`Limits::tasks`].
    Tasks,
    /// [`Limits::streams`].
    Streams,
    /// [`Limits::running_tasks`].
    RunningTasks,
}

impl Limit {
    pub(crate) fn refusal(self, max: usize) -> String {
        let size = Size(max);
        match self {
            Self::BodyBytes => format!("the form's text is too long: the limit is {size}"),
            Self::UploadBytes => format!("the upload is too large: the limit is {size}"),
            Self::Fields => format!("the form has too many fields: the limit is {max}"),
            Self::FieldDepth => format!("a field's name nests too deep: the limit is {max}"),
            Self::Widgets => format!("the page has too many widgets: the limit is {max}"),
            Self::TreeDepth => format!("the page's widgets nest too deep: the limit is {max}"),
            Self::StateBytes => format!("the page holds too much: the limit is {size}"),
            Self::Topics => format!("the page listens to too many topics: the limit is {max}"),
            Self::Tasks => format!("the page has too many tasks running: the limit is {max}"),
            Self::Streams => format!("the server has too many streams open: the limit is {max}"),
            Self::RunningTasks => {
                format!("the server has too many tasks running: the limit is {max}")
            }
        }
    }
}

/// Counts a server's streams, or its running tasks.
#[derive(Default)]
pub(crate) struct Slots(Arc<AtomicUsize>);

/// One of the [`Slots`], which is free again on drop.
pub(crate) struct Slot(Arc<AtomicUsize>);

impl Slots {
    pub(crate) fn take(&self, limit: Limit, limits: &Limits) -> Result<Slot, Error> {
        let taken = self.0.fetch_add(1, Ordering::Relaxed) + 1;
        let slot = Slot(Arc::clone(&self.0));
        limits.check(limit, taken).map(|()| slot)
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}

struct Size(usize);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            bytes if bytes.is_multiple_of(1 << 20) => write!(f, "{} MiB", bytes >> 20),
            bytes if bytes.is_multiple_of(1 << 10) => write!(f, "{} KiB", bytes >> 10),
            bytes => write!(f, "{bytes} bytes"),
        }
    }
}
