use std::cell::Cell;
use std::fmt;

use axum::body::Bytes;
use serde::de::{self, Deserialize, Deserializer, Visitor};

/// A file that was sent with a form. Give an event a field of this type, an `Option` or a `Vec`.
///
/// It is held in memory, within [`Limits::upload_bytes`](crate::Limits::upload_bytes), and is
/// never written to disk or stored with the page.
///
/// ```
/// use seh_widgets::Upload;
///
/// let upload = Upload::new("../../notes.txt", "text/plain", "hello");
/// assert_eq!((upload.file_name(), upload.bytes()), ("notes.txt", &b"hello"[..]));
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Upload {
    file_name: String,
    content_type: String,
    bytes: Bytes,
}

impl Upload {
    /// A file as the browser would send it, for tests.
    pub fn new(file_name: &str, content_type: &str, bytes: impl Into<Bytes>) -> Self {
        let last = file_name.rsplit(['/', '\\']).next().unwrap_or_default();
        let mut file_name = last.replace(char::is_control, "");
        if matches!(file_name.as_str(), "." | "..") {
            file_name.clear();
        }
        Self { file_name, content_type: content_type.to_owned(), bytes: bytes.into() }
    }

    /// The name that the visitor gave, without directories or control characters. It may be
    /// empty. Show it, but choose your own name for anything that you save.
    pub fn file_name(&self) -> &str {
        &self.file_name
    }

    /// The media type that the browser claimed.
    pub fn content_type(&self) -> &str {
        &self.content_type
    }

    /// The file's content.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl fmt::Debug for Upload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Upload")
            .field("file_name", &self.file_name)
            .field("content_type", &self.content_type)
            .field("len", &self.bytes.len())
            .finish()
    }
}

/// The type name by which the form's deserializer knows that a file is wanted.
pub(super) const MARKER: &str = "$seh_widgets::Upload";

thread_local! {
    // serde's data model could only carry the file by copying it, once for every attempt.
    static HANDED_OVER: Cell<Option<Upload>> = const { Cell::new(None) };
}

pub(super) fn hand_over<'de, V: Visitor<'de>, E: de::Error>(
    file: &Upload,
    visitor: V,
) -> Result<V::Value, E> {
    HANDED_OVER.set(Some(file.clone()));
    visitor.visit_unit()
}

impl<'de> Deserialize<'de> for Upload {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(MARKER, UploadVisitor)
    }
}

struct UploadVisitor;

impl Visitor<'_> for UploadVisitor {
    type Value = Upload;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a file from a multipart form")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Upload, E> {
        HANDED_OVER.take().ok_or_else(|| E::invalid_type(de::Unexpected::Unit, &self))
    }
}
