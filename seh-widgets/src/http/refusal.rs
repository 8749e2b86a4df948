//! Errors as HTTP responses.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, html};

use crate::{Error, Limit};

/// The status and the words for the visitor. Logs what the visitor must not see.
pub(super) fn explain(error: &Error) -> (StatusCode, String) {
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

/// A whole page, for a browser without the script.
pub(super) fn page(status: StatusCode, message: &str, back: Option<&str>) -> Response {
    let page = html! {
        (DOCTYPE)
        meta charset="utf-8";
        title { (status) }
        p role="alert" { (message) }
        @if let Some(back) = back { p { a href=(back) { "Back to the page" } } }
    };
    (status, Html(page.0)).into_response()
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let (status, message) = explain(&self);
        page(status, &message, None)
    }
}
