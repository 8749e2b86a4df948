//! What one request produces besides the page's next state. None of it is stored with the page.

use cookie::Cookie;

use crate::error::Fault;
use crate::{FieldError, Update};

#[derive(Default)]
pub(crate) struct Response {
    pub(crate) updates: Vec<Update>,
    pub(crate) cookies: Vec<Cookie<'static>>,
    pub(crate) field_errors: Vec<FieldError>,
    /// Whether the event was vetoed, or its form refused.
    #[cfg_attr(not(feature = "testing"), allow(dead_code, reason = "only the test kit asks"))]
    pub(crate) aborted: bool,
    /// The field errors that no view shows.
    pub(crate) unshown_errors: Option<String>,
    pub(crate) fault: Fault,
}
