//! What one request produces besides the page's next state. None of it is stored with the page.

use cookie::Cookie;

use super::format::TaskId;
use crate::error::Fault;
use crate::push::task::NewTask;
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
    pub(crate) push: PushEffects,
}

/// What is to happen once the page is stored.
#[derive(Default)]
pub(crate) struct PushEffects {
    pub(crate) topics: Vec<String>,
    pub(crate) new_tasks: Vec<NewTask>,
    /// The tasks that have left the page. Any of them that still runs can stop.
    pub(crate) ended_tasks: Vec<TaskId>,
    /// If the page's topics or tasks have changed, whether it has any now.
    pub(crate) listens: Option<bool>,
}
