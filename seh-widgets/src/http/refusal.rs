//! Errors as HTTP responses.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, html};
use serde::Serialize;

use crate::page::cookies::visitor_cookie_name;
use crate::{Error, Limit};

/// What the visitor is told about a request that did not go through.
pub(super) struct Refusal {
    pub(super) status: StatusCode,
    pub(super) message: String,
    pub(super) cause: Option<Cause>,
    /// The store failed, perhaps after writing the event, so the script must ask again.
    pub(super) retry: bool,
    /// Handlers have run already, so the script must ask with a skip, which runs none.
    pub(super) ran: bool,
}

/// Marks the refusals that loading the page again would not mend.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Cause {
    Origin,
    Cookie,
}

impl Refusal {
    pub(super) fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), cause: None, retry: false, ran: false }
    }

    pub(super) fn origin(message: &str) -> Self {
        Self { cause: Some(Cause::Origin), ..Self::new(StatusCode::FORBIDDEN, message) }
    }

    pub(super) fn no_cookie(https: bool) -> Self {
        let also = if https {
            ", the site was reached without HTTPS despite `Widgets::https`"
        } else {
            ""
        };
        tracing::warn!(
            "refused an event without the cookie `{}`: the browser blocks cookies{also}, a proxy \
             drops them, or the page is framed by another site",
            visitor_cookie_name(https)
        );
        let message = "This page needs a cookie, which your browser did not send. Allow cookies \
                       for this site, then reload the page.";
        Self { cause: Some(Cause::Cookie), ..Self::new(StatusCode::GONE, message) }
    }

    pub(super) fn unsettled(error: Error, ran: bool) -> Self {
        Self { retry: true, ran, ..error.into() }
    }

    pub(super) fn overtaken() -> Self {
        Self::new(
            StatusCode::CONFLICT,
            "This request arrived after a later one, so it was ignored.",
        )
    }

    pub(super) fn is_expiry(&self) -> bool {
        self.status == StatusCode::GONE && self.cause.is_none()
    }

    /// A whole page, for a browser without the script.
    pub(super) fn page(&self, back: Option<&str>) -> Response {
        let page = html! {
            (DOCTYPE)
            meta charset="utf-8";
            title { (self.status) }
            p role="alert" { (self.message) }
            @if let Some(back) = back { p { a href=(back) { "Back to the page" } } }
        };
        (self.status, Html(page.0)).into_response()
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let (status, message) = explain(&error);
        Self::new(status, message)
    }
}

/// The status and the words for the visitor. Logs what the visitor must not see.
fn explain(error: &Error) -> (StatusCode, String) {
    let status = match error {
        Error::Malformed(_) | Error::NotAccepted { .. } => StatusCode::BAD_REQUEST,
        Error::NoSuchWidget(_) => StatusCode::NOT_FOUND,
        Error::Expired => StatusCode::GONE,
        Error::IllegalTransition(_)
        | Error::TooLarge {
            limit: Limit::Widgets | Limit::TreeDepth | Limit::StateBytes, ..
        } => StatusCode::CONFLICT,
        Error::TooLarge { .. } => StatusCode::PAYLOAD_TOO_LARGE,
        Error::InvalidId(_)
        | Error::DuplicateId(_)
        | Error::Unregistered(_)
        | Error::Misuse(_)
        | Error::Handler(_)
        | Error::Panic(_)
        | Error::Store(_) => {
            tracing::error!("{error}{}", causes(error));
            return (
                StatusCode::INTERNAL_SERVER_ERROR,
                "Something went wrong on the server.".into(),
            );
        }
    };
    tracing::debug!("refused: {error}");
    (status, sentence(error))
}

/// A database driver's own message is often just "db error".
fn causes(error: &Error) -> String {
    let (Error::Handler(inner) | Error::Store(inner)) = error else { return String::new() };
    std::iter::successors(inner.source(), |cause| cause.source())
        .map(|cause| format!(": {cause}"))
        .collect()
}

pub(super) fn sentence(error: &Error) -> String {
    let mut text = format!("{error}.");
    if let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    text
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        Refusal::from(self).page(None)
    }
}
