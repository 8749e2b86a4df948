//! The JSON that answers the script.

use axum::http::header::{CONTENT_TYPE, SET_COOKIE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::value::to_raw_value;

use super::refusal::{Cause, Refusal};
use crate::Update;
use crate::page;
use crate::page::format::Reply;
use crate::update::{Change, Instruction};

pub(super) const JSON: &str = "application/json";

#[derive(Default, Serialize)]
struct Body<'a> {
    updates: Vec<&'a Instruction>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<Cause>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    retry: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    ran: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    skipped: bool,
}

impl Reply {
    /// The reply to an event that ran, with those of its updates that `keep` picks.
    pub(super) fn of_event(response: &page::Response, keep: impl Fn(&Change) -> bool) -> Self {
        let rejected = !response.field_errors.is_empty();
        let status = if rejected { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
        let updates = response.updates.iter().map(|update| &update.0);
        let listen = response.push.listens.map(Change::Listen).map(for_the_page);
        let updates = updates.filter(|update| keep(&update.change)).chain(&listen).collect();
        let body = Body { updates, error: response.unshown_errors.as_deref(), ..Body::default() };
        let cookies = response.cookies.iter().map(|cookie| cookie.encoded().to_string());
        Self { cookies: cookies.collect(), ..Self::new(status, &body) }
    }

    pub(super) fn of_refusal(refusal: &Refusal) -> Self {
        let Refusal { status, ref message, cause, retry, ran, ref redirect, listens } = *refusal;
        let changes = [redirect.clone().map(Change::Redirect), listens.map(Change::Listen)];
        let updates = Vec::from_iter(changes.into_iter().flatten().map(for_the_page));
        let (updates, error) = (updates.iter().collect(), redirect.is_none().then_some(&**message));
        Self::new(status, &Body { updates, error, cause, retry, ran, skipped: false })
    }

    /// Says that the event never ran, and now never will.
    pub(super) fn skipped() -> Self {
        Self::new(StatusCode::OK, &Body { skipped: true, ..Body::default() })
    }

    fn new(status: StatusCode, body: &Body<'_>) -> Self {
        let body = to_raw_value(body).expect("a reply is plain data");
        Self { status: status.as_u16(), body, cookies: Vec::new() }
    }

    pub(super) fn body_len(&self) -> usize {
        self.body.get().len()
    }

    /// This reply, with `first` ahead of its own updates.
    pub(super) fn preceded_by(self, first: &[Update]) -> serde_json::Result<Self> {
        let mut body: serde_json::Value = serde_json::from_str(self.body.get())?;
        if let Some(updates) = body["updates"].as_array_mut() {
            updates.splice(..0, first.iter().map(|update| serde_json::json!(update.0)));
        }
        Ok(Self { body: to_raw_value(&body)?, ..self })
    }
}

/// An update that applies to no widget. Released scripts expect a name all the same.
fn for_the_page(change: Change) -> Instruction {
    Instruction { widget: Some(String::new()), selector: None, change }
}

impl IntoResponse for Reply {
    fn into_response(self) -> Response {
        let body = String::from(Box::<str>::from(self.body));
        let mut response = Response::new(body.into());
        *response.status_mut() = StatusCode::from_u16(self.status).unwrap_or_default();
        let headers = response.headers_mut();
        headers.insert(CONTENT_TYPE, HeaderValue::from_static(JSON));
        for cookie in self.cookies.into_iter().flat_map(HeaderValue::try_from) {
            headers.append(SET_COOKIE, cookie);
        }
        response
    }
}
