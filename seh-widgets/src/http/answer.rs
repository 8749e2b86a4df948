//! Runs an event on a stored page, and answers with updates for the script, or with a redirect
//! for a plain form.

use std::sync::Arc;

use axum::http::StatusCode;
use axum::http::header::SET_COOKIE;
use axum::response::{IntoResponse, Response};

use super::refusal::{Refusal, redirect};
use super::token::Token;
use crate::form::Fields;
use crate::page::format::{EventId, Published, Receipt, Reply, Stored, StoredPage, TaskId};
use crate::page::run::{self, PageResult};
use crate::page::site::Site;
use crate::page::tree::Place;
use crate::page::{PushEffects, cookies, tasks, trigger};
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
    /// `POST /_seh/{page}/task?{id}`, for a task that the stream has reported as finished.
    Task(TaskId),
}

/// An event that has been read, and has not run yet.
pub(super) struct Posted<'a, A: 'static> {
    pub(super) site: &'a Arc<Site<A>>,
    pub(super) request: page::Request,
    pub(super) action: Action,
}

pub(super) struct Answered {
    /// To be sent only when `next_state` is stored, which also holds for the `effects`.
    pub(super) response: Result<Response, Refusal>,
    pub(super) next_state: Option<Vec<u8>>,
    pub(super) effects: PushEffects,
}

/// An event that failed.
struct Failure {
    refusal: Refusal,
    /// If the event was a task's result: the page without it, and whether that still listens.
    without_result: Option<(Vec<u8>, bool)>,
}

impl Answered {
    pub(super) fn unchanged(response: Result<Response, Refusal>) -> Self {
        Self { response, next_state: None, effects: PushEffects::default() }
    }

    fn changed(response: impl IntoResponse, next_state: Vec<u8>, effects: PushEffects) -> Self {
        Self { response: Ok(response.into_response()), next_state: Some(next_state), effects }
    }

    /// Stores `reply` with `page` as the receipt of an event that did nothing, and answers with it.
    fn remembered(event: EventId, reply: Reply, page: Vec<u8>) -> Self {
        let receipt = Receipt { event, reply, abridged: false, published: None };
        let next_state = receipt.add_to(page);
        Self::changed(receipt.reply, next_state, PushEffects::default())
    }
}

impl<A: 'static> Posted<'_, A> {
    pub(super) fn answer_script(self, state: &[u8], id: Option<EventId>) -> Answered {
        let stored = Stored::split(state);
        match (id, stored.last_event()) {
            (Some(id), Some(last)) if id == last => {
                self.repeat(&stored).unwrap_or_else(|error| Answered::unchanged(Err(error.into())))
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
                    Answered::changed(reply, stored.keep_receipt_in(state), page.response.push)
                }
                Err(failure) => failure.answer(&stored),
            },
        }
    }

    pub(super) fn answer_form(self, state: &[u8], page_id: Token) -> Answered {
        let stored = Stored::split(state);
        let PageResult { page, state: next, .. } = match self.run(&stored.page) {
            Ok(served) => served,
            Err(mut failure) => {
                if let Some(url) = &mut failure.refusal.redirect
                    && let Ok(page) = StoredPage::parse(&stored.page)
                {
                    *url = page.url.resolve(url);
                }
                return failure.answer(&stored);
            }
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
        Answered::changed(response, stored.keep_receipt_in(next), page.response.push)
    }

    fn run(self, state: &[u8]) -> Result<PageResult<A, ()>, Box<Failure>> {
        let task = if let Action::Task(id) = self.action { Some(id) } else { None };
        let result = run::revive(self.site, self.request, state, |scope| match self.action {
            Action::Trigger { widget, event, fields } => {
                trigger::trigger(scope, &widget, &event, fields)
            }
            Action::Navigate { query } => trigger::navigate(scope, query),
            Action::Skip => Err(Error::Malformed("it skips no numbered event".into())),
            Action::Task(id) => tasks::deliver(scope, id),
        });
        result.map_err(|error| {
            let without_result = task.and_then(|id| tasks::drop_result(state, id));
            Box::new(Failure { refusal: error.into(), without_result })
        })
    }

    fn run_numbered(self, state: &[u8], event: EventId) -> Answered {
        let room = self.site.limits.state_bytes;
        let PageResult { mut page, state, .. } = match self.run(state) {
            Ok(served) => served,
            Err(failure) if failure.refusal.is_expiry() => {
                return Answered::unchanged(Err(failure.refusal));
            }
            // A handler that failed may have acted outside the page, so it must not run again.
            Err(mut failure) => {
                let (next, listens) = failure.without_result.unzip();
                failure.refusal.listens = listens;
                let reply = Reply::of_refusal(&failure.refusal);
                return Answered::remembered(event, reply, next.unwrap_or_else(|| state.into()));
            }
        };
        let (server, topics) = (page.request.mark.server, page.response.push.topics.clone());
        let published = (!topics.is_empty()).then_some(Published { server, topics });
        let reply = Reply::of_event(&page.response, |_| true);
        if reply.body_len() <= room {
            let receipt = Receipt { event, reply, abridged: false, published };
            let next_state = receipt.add_to(state);
            return Answered::changed(receipt.reply, next_state, page.response.push);
        }
        let mut kept = Reply::of_event(&page.response, |change| !change.edits_markup());
        if kept.body_len() > room {
            page.response.unshown_errors = None;
            kept = Reply::of_event(&page.response, |_| false);
        }
        let receipt = Receipt { event, reply: kept, abridged: true, published };
        Answered::changed(reply, receipt.add_to(state), page.response.push)
    }
}

impl Failure {
    /// For an event that has no number, and so gets no receipt.
    fn answer(self, stored: &Stored<'_>) -> Answered {
        let (next, listens) = self.without_result.unzip();
        let next_state = next.map(|next| stored.keep_receipt_in(next));
        Answered { next_state, ..Answered::unchanged(Err(Refusal { listens, ..self.refusal })) }
    }
}
