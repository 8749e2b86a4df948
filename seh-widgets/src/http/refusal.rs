//! Errors as HTTP responses.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect, Response};
use maud::{DOCTYPE, html};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::Serialize;

use crate::error::causes;
use crate::page::cookies::visitor_cookie_name;
use crate::update::check_web_url;
use crate::widget::Denial;
use crate::{Denied, Error, Limit};

/// What the visitor is told about a request that did not go through.
pub(super) struct Refusal {
    pub(super) status: StatusCode,
    pub(super) message: String,
    pub(super) cause: Option<Cause>,
    /// The store failed, perhaps after writing the event, so the script must ask again.
    pub(super) retry: bool,
    /// Handlers have run already, so the script must ask with a skip, which runs none.
    pub(super) ran: bool,
    /// Where the visitor is sent, in place of being shown the message.
    pub(super) redirect: Option<String>,
    /// Whether the page still listens, if it has lost a task through this failure.
    pub(super) listens: Option<bool>,
}

/// Tells the script more than the status does.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Cause {
    Origin,
    Cookie,
    Denied,
    /// The page has moved on since the event's control was rendered, as on a double click.
    Stale,
    Busy,
}

impl Refusal {
    pub(super) fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self {
            status,
            message: message.into(),
            cause: None,
            retry: false,
            ran: false,
            redirect: None,
            listens: None,
        }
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

    fn denied(denied: &Denied) -> Self {
        let (status, redirect) = match &denied.0 {
            Denial::Forbidden(_) => (StatusCode::FORBIDDEN, None),
            Denial::NotFound => (StatusCode::NOT_FOUND, None),
            Denial::Redirect(url) => match check_web_url(url) {
                Ok(()) => (StatusCode::FORBIDDEN, Some(url.clone())),
                Err(error) => return error.into(),
            },
        };
        tracing::debug!("denied: {denied}");
        Self { cause: Some(Cause::Denied), redirect, ..Self::new(status, denied.to_string()) }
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
        if let Some(url) = &self.redirect {
            return redirect(url);
        }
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

/// Logs what the visitor must not see.
impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let (status, cause) = match &error {
            Error::Denied(denied) => return Self::denied(denied),
            Error::Malformed(_) => (StatusCode::BAD_REQUEST, None),
            Error::NotAccepted { .. } => (StatusCode::BAD_REQUEST, Some(Cause::Stale)),
            Error::NoSuchWidget(_) => (StatusCode::NOT_FOUND, Some(Cause::Stale)),
            Error::IllegalTransition(_) => (StatusCode::CONFLICT, Some(Cause::Stale)),
            Error::Expired => (StatusCode::GONE, None),
            Error::TooLarge { limit, .. } => match limit {
                Limit::BodyBytes | Limit::UploadBytes | Limit::Fields | Limit::FieldDepth => {
                    (StatusCode::PAYLOAD_TOO_LARGE, None)
                }
                Limit::Widgets
                | Limit::TreeDepth
                | Limit::StateBytes
                | Limit::Topics
                | Limit::Tasks => (StatusCode::CONFLICT, None),
                Limit::Streams | Limit::RunningTasks => {
                    (StatusCode::SERVICE_UNAVAILABLE, Some(Cause::Busy))
                }
            },
            Error::InvalidId(_)
            | Error::DuplicateId(_)
            | Error::Unregistered(_)
            | Error::Misuse(_)
            | Error::Handler(_)
            | Error::Panic(_)
            | Error::Store(_)
            | Error::Broker(_) => {
                tracing::error!("{error}{}", causes(&error));
                let message = "Something went wrong on the server.";
                return Self::new(StatusCode::INTERNAL_SERVER_ERROR, message);
            }
        };
        let message = match cause {
            // Usually a double click, but it may be a handler's mistake, which only the log shows.
            Some(Cause::Stale) => {
                tracing::info!("refused: {error}");
                "That is no longer possible, because the page has changed.".to_owned()
            }
            Some(Cause::Busy) => {
                tracing::warn!("refused: {error}");
                "The server is too busy for that. Please try again in a moment.".to_owned()
            }
            _ => {
                tracing::debug!("refused: {error}");
                sentence(&error)
            }
        };
        Self { cause, ..Self::new(status, message) }
    }
}

pub(super) fn redirect(url: &str) -> Response {
    const NOT_IN_URLS: &AsciiSet = &CONTROLS.add(b' ');
    Redirect::to(&utf8_percent_encode(url, NOT_IN_URLS).to_string()).into_response()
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
