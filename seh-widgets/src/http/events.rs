//! Reads a posted event, waits for its page, and stores what it did.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{ACCEPT, REFERER};
use axum::http::{HeaderMap, Uri};
use axum::response::{IntoResponse, Response};

use super::answer::{Action, Posted};
use super::refusal::{Refusal, redirect};
use super::reply::JSON;
use super::token::Token;
use super::visitor::Visitor;
use super::{Server, body};
use crate::page::format::{EventId, Reply, TaskId};
use crate::page::location::local_path;
use crate::{Error, Limit, page};

pub(super) async fn respond<A: Send + Sync + 'static>(
    State(server): State<Arc<Server<A>>>,
    request: Request,
) -> Response {
    let scripted = request.headers().get(ACCEPT).is_some_and(|accept| accept == JSON);
    let back = if scripted { None } else { referring_page(request.headers()) };
    match (run(server, request, scripted).await, back) {
        (Ok(response), _) => response,
        (Err(refusal), _) if scripted => Reply::of_refusal(&refusal).into_response(),
        (Err(refusal), Some(back)) if refusal.is_expiry() => redirect(&back),
        (Err(refusal), back) => refusal.page(back.as_deref()),
    }
}

async fn run<A: Send + Sync + 'static>(
    server: Arc<Server<A>>,
    request: Request,
    scripted: bool,
) -> Result<Response, Refusal> {
    let (request, body) = request.into_parts();
    server.settings.origins.check(&request).await?;
    let path = request.uri.path().strip_prefix(&server.settings.routes).unwrap_or_default();
    let mut steps = path.split('/').skip(1);
    let page_text = steps.next().unwrap_or_default();
    let page_id = Token::parse(page_text).ok_or(Error::Expired)?;
    let https = server.site.https;
    let visitor = Visitor::of(&request.headers, https).ok_or_else(|| Refusal::no_cookie(https))?;
    let event_id = EventId::of(&request.headers)?;

    let limits = &server.site.limits;
    let action = match (steps.next(), steps.next(), steps.next()) {
        (Some(widget), Some(event), None) => Action::Trigger {
            widget: widget.to_owned(),
            event: event.to_owned(),
            fields: body::fields(&request, body, limits).await?,
        },
        (Some("skip"), None, _) => Action::Skip,
        (Some("task"), None, _) => match request.uri.query().map(str::parse) {
            Some(Ok(id)) => Action::Task(TaskId(id)),
            _ => return Err(Error::Malformed("its query names no task".into()).into()),
        },
        (None, ..) => {
            let query = request.uri.query().unwrap_or_default().to_owned();
            limits.check(Limit::BodyBytes, query.len())?;
            Action::Navigate { query }
        }
        _ => return Err(Error::Malformed("its path names no event".into()).into()),
    };
    let endpoint = [&server.settings.routes_url(&request), page_text].join("/");
    let (owner, mark) =
        ((server.site.owner)(&request.extensions), server.site.publisher.news().mark());
    let request = page::Request::new(endpoint, request.extensions, mark);

    let key = server.settings.page_key(visitor.token, page_id, owner.as_deref());
    let answered = server.in_turn(key, move |server| {
        let posted = Posted { site: &server.site, request, action };
        let mut answered = None;
        let written = visitor.update_page(page_id, owner.as_deref(), &server.settings, |state| {
            let answer = if scripted {
                posted.answer_script(state, event_id)
            } else {
                posted.answer_form(state, page_id)
            };
            answered.insert(answer).next_state.take()
        });
        Ok(match (written, answered) {
            (Ok(Some(key)), Some(it)) => {
                Ok((it.response, server.carry_out(it.effects, page_id, key)))
            }
            (Ok(_), _) => Err(Error::Expired.into()),
            (Err(error), answered) => Err(Refusal::unsettled(error, answered.is_some())),
        })
    });
    let (response, publishing) =
        answered.await.map_err(|error| Refusal::unsettled(error, false))??;
    publishing.wait_briefly().await;
    response
}

/// Only the path and query are taken, so that this never leads to another site.
fn referring_page(headers: &HeaderMap) -> Option<String> {
    let referrer = Uri::try_from(headers.get(REFERER)?.as_bytes()).ok()?;
    Some(local_path(referrer.path_and_query()?.as_str()))
}
