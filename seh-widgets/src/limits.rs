use std::fmt;

use crate::Error;

/// Bounds on what a request may send and a page may hold.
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
        }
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
