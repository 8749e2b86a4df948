//! What a page knows of the one request that it is serving.

use axum::http::Extensions;

use crate::form::Fields;

#[derive(Clone)]
pub(crate) struct Request {
    /// The URL under which this page's events are posted.
    pub(crate) endpoint: String,
    pub(crate) extensions: Extensions,
    /// What the browser sent with the event, if the request is one.
    pub(crate) fields: Fields,
    pub(crate) changed_field: Option<String>,
}

impl Request {
    pub(crate) fn new(endpoint: String, extensions: Extensions) -> Self {
        Self { endpoint, extensions, fields: Fields::default(), changed_field: None }
    }
}
