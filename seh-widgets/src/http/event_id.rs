//! The header `Seh-Event: <sender>.<number>`, in which the script numbers a page's events.

use axum::http::{HeaderMap, HeaderName};

use crate::Error;
use crate::page::format::EventId;

const HEADER: HeaderName = HeaderName::from_static("seh-event");
const MAX_SENDER_LEN: usize = 32;

impl EventId {
    pub(super) fn of(headers: &HeaderMap) -> Result<Option<Self>, Error> {
        let Some(header) = headers.get(HEADER) else { return Ok(None) };
        let id = header.to_str().ok().and_then(Self::parse);
        let malformed = || Error::Malformed("its Seh-Event header is not `sender.number`".into());
        id.ok_or_else(malformed).map(Some)
    }

    fn parse(text: &str) -> Option<Self> {
        let (sender, number) = text.split_once('.')?;
        let is_name = (1..=MAX_SENDER_LEN).contains(&sender.len())
            && sender.bytes().all(|byte| byte.is_ascii_alphanumeric());
        is_name.then_some(Self { sender: sender.to_owned(), number: number.parse().ok()? })
    }

    pub(super) fn is_before(&self, other: &Self) -> bool {
        self.sender == other.sender && self.number < other.number
    }
}
