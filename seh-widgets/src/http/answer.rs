//! Runs an event on a stored page, and answers with updates for the script, or with a redirect
//! for a plain form.

use std::sync::Arc;

use axum::http::StatusCode;
use axum::http::header::SET_COOKIE;
use axum::response::{IntoResponse, Redirect, Response};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::refusal::Refusal;
use super::token::Token;
use crate::form::Fields;
use crate::page::cookies;
use crate::page::format::{EventId, Receipt, Reply, Stored};
use crate::page::run::{self, PageResult};
use crate::page::site::Site;
use crate::page::tree::Place;
use crate::page::trigger;
use crate::update::Change;
use crate::{Error, page};

pub(super) enum Action {
    /// `POST /_seh/{page}/{widget}/{event}`
    Trigger { widget: String, event: String, fields: Fields },
    /// `POST /_seh/{page}?{query}`
    Navigate { query: String },
    /// `POST /_seh/{page}/skip`, under the number of an event that the script has given up on.
    /// It gets that event's reply if it ran, and otherwise keeps it from running later.
    Skip,
}

/// An event that has been read, and has not run yet.
pub(super) struct Posted<'a, A: 'static> {
    pub(super) site: &'a Arc<Site<A>>,
    pub(super) request: page::Request,
    pub(super) action: Action,
}

pub(super) struct Answered {
    /// To be sent only when `next_state` is stored.
    pub(super) response: Result<Response, Refusal>,
    pub(super) next_state: Option<Vec<u8>>,
}

impl Answered {
    fn unchanged(response: Result<Response, Refusal>) -> Self {
        Self { response, next_state: None }
    }

    fn changed(response: impl IntoResponse, next_state: Vec<u8>) -> Self {
        Self { response: Ok(response.into_response()), next_state: Some(next_state) }
    }

    /// Stores `reply` with `page`, and answers with it.
    fn remembered(event: EventId, reply: Reply, page: Vec<u8>) -> Self {
        let receipt = Receipt { event, reply, abridged: false };
        let next_state = receipt.add_to(page);
        Self::changed(receipt.reply, next_state)
    }
}

impl<A: 'static> Posted<'_, A> {
    pub(super) fn answer_script(self, state: &[u8], id: Option<EventId>) -> Answered {
        let stored = Stored::split(state);
        match (id, stored.last_event()) {
            (Some(id), Some(last)) if id == last => {
                Answered::unchanged(self.repeat(&stored).map_err(Refusal::from))
            }
            (Some(id), Some(last)) if id.is_before(&last) => {
                Answered::unchanged(Err(Refusal::overtaken()))
            }
            (Some(id), _) if matches!(self.action, Action::Skip) => {
                Answered::remembered(id, Reply::skipped(), stored.page.into())
            }
            (Some(id), _) => self.run_numbered(&stored.page, id),
            (None, _) => match self.run(&stored.page) {
                Ok(PageResult { page, state, .. }) => {
                    let reply = Reply::of_event(&page.response, |_| true);
                    Answered::changed(reply, stored.keep_receipt_in(state))
                }
                Err(error) => Answered::unchanged(Err(error.into())),
            },
        }
    }

    pub(super) fn answer_form(self, state: &[u8], page_id: Token) -> Answered {
        let stored = Stored::split(state);
        let PageResult { page, state: next, .. } = match self.run(&stored.page) {
            Ok(served) => served,
            Err(error) => return Answered::unchanged(Err(error.into())),
        };
        let back = page.location.resuming(page.tree[Place::ROOT].id, page_id).to_string();
        let elsewhere =
            page.response.updates.iter().rev().find_map(|update| match &update.0.change {
                Change::Redirect(url) => Some(page.location.resolve(url)),
                _ => None,
            });
        let mut response = match &page.response.unshown_errors {
            Some(errors) => {
                Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, errors).page(Some(&back))
            }
            None => redirect(&elsewhere.unwrap_or(back)),
        };
        for cookie in &page.response.cookies {
            response.headers_mut().append(SET_COOKIE, cookies::header(cookie));
        }
        Answered::changed(response, stored.keep_receipt_in(next))
    }

    fn run(self, state: &[u8]) -> Result<PageResult<A, ()>, Error> {
        run::revive(self.site, self.request, state, |scope| match self.action {
            Action::Trigger { widget, event, fields } => {
                trigger::trigger(scope, &widget, &event, fields)
            }
            Action::Navigate { query } => trigger::navigate(scope, query),
            Action::Skip => Err(Error::Malformed("it skips no numbered event".into())),
        })
    }

    fn run_numbered(self, state: &[u8], event: EventId) -> Answered {
        let room = self.site.limits.state_bytes;
        let PageResult { mut page, state, .. } = match self.run(state) {
            Ok(served) => served,
            Err(Error::Expired) => return Answered::unchanged(Err(Error::Expired.into())),
            // A handler that failed may have acted outside the page, so it must not run again.
            Err(error) => {
                return Answered::remembered(event, Reply::of_refusal(&error.into()), state.into());
            }
        };
        let reply = Reply::of_event(&page.response, |_| true);
        if reply.body_len() <= room {
            return Answered::remembered(event, reply, state);
        }
        let mut kept = Reply::of_event(&page.response, |change| !change.edits_markup());
        if kept.body_len() > room {
            page.response.unshown_errors = None;
            kept = Reply::of_event(&page.response, |_| false);
        }
        Answered::changed(reply, Receipt { event, reply: kept, abridged: true }.add_to(state))
    }

    /// Answers as before, and runs no handler.
    fn repeat(self, stored: &Stored<'_>) -> Result<Response, Error> {
        let damaged = |error: serde_json::Error| Error::Store(error.into());
        let receipt = stored.receipt().map_err(damaged)?;
        if !receipt.abridged {
            return Ok(receipt.reply.into_response());
        }
        let served = run::revive(self.site, self.request, &stored.page, |scope| {
            scope.world.send_view(Place::ROOT);
            Ok(())
        })?;
        let reply = receipt.reply.preceded_by(&served.page.response.updates);
        Ok(reply.map_err(damaged)?.into_response())
    }
}

pub(super) fn redirect(url: &str) -> Response {
    const NOT_IN_URLS: &AsciiSet = &CONTROLS.add(b' ');
    Redirect::to(&utf8_percent_encode(url, NOT_IN_URLS).to_string()).into_response()
}
