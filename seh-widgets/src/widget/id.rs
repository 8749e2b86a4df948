use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use maud::Render;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::Error;

const MAX_LEN: usize = 64;

/// A widget's id, which is unique on its page: 1 to 64 ASCII letters, digits, `-` and `_`.
///
/// It is the [`seh::World::Target`] of a [`Page`](crate::Page). Its alphabet is safe as it stands
/// in HTML, selectors and URLs. It can be passed wherever an id or a path is asked for, and kept
/// in a widget or an event.
///
/// ```
/// use seh_widgets::WidgetId;
///
/// assert_eq!("row-7".parse::<WidgetId>()?, "row-7");
/// assert!("row 7".parse::<WidgetId>().is_err());
/// # Ok::<(), seh_widgets::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct WidgetId {
    len: u8,
    bytes: [u8; MAX_LEN],
}

impl WidgetId {
    /// The id as text.
    pub fn as_str(&self) -> &str {
        str::from_utf8(self.as_bytes()).expect("ids are ASCII")
    }

    fn as_bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.len)]
    }
}

impl FromStr for WidgetId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let allowed = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_');
        if !(1..=MAX_LEN).contains(&text.len()) || !text.bytes().all(allowed) {
            return Err(Error::InvalidId(text.to_owned()));
        }
        let mut bytes = [0; MAX_LEN];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Ok(Self { len: text.len() as u8, bytes })
    }
}

impl AsRef<str> for WidgetId {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl From<WidgetId> for String {
    fn from(id: WidgetId) -> Self {
        id.as_str().to_owned()
    }
}

impl Render for WidgetId {
    fn render_to(&self, html: &mut String) {
        html.push_str(self.as_str());
    }
}

impl Serialize for WidgetId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for WidgetId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

impl Ord for WidgetId {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_bytes().cmp(other.as_bytes())
    }
}

impl PartialOrd for WidgetId {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for WidgetId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
    }
}

impl PartialEq<&str> for WidgetId {
    fn eq(&self, other: &&str) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl fmt::Display for WidgetId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for WidgetId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}
