use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use crate::Error;

const MAX_LEN: usize = 64;

/// A widget's id, which is unique on its page: 1 to 64 ASCII letters, digits, `-` and `_`.
///
/// It is the [`seh::World::Target`] of a [`Page`](crate::Page). Its alphabet is safe as it stands
/// in HTML, selectors and URLs.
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
