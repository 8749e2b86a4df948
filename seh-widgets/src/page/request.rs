//! What a page knows of the one request that it is serving.

use axum::http::Extensions;

use super::format::Mark;
use crate::form::Fields;

#[derive(Clone)]
pub(crate) struct Request {
    /// The URL under which this page's events are posted.
    pub(crate) endpoint: String,
    pub(crate) extensions: Extensions,
    /// What the browser sent with the event, if the request is one.
    pub(crate) fields: Fields,
    pub(crate) changed_field: Option<String>,
    /// Taken before the request read any data, so its renders include every change up to here.
    pub(crate) mark: Mark,
    /// The test kit's look at the whole page, in which a denied widget fails nothing.
    pub(crate) is_preview: bool,
}

impl Request {
    pub(crate) fn new(endpoint: String, extensions: Extensions, mark: Mark) -> Self {
        Self {
            endpoint,
            extensions,
            fields: Fields::default(),
            changed_field: None,
            mark,
            is_preview: false,
        }
    }
}
