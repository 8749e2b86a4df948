//! Answers posted events: with updates for the script, or with a redirect for a plain form.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{ACCEPT, CONTENT_TYPE, REFERER};
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri};
use axum::response::{IntoResponse, Redirect, Response};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::Serialize;

use super::token::{Token, page_key};
use super::{ROUTES, Server, body, refusal};
use crate::form::Fields;
use crate::location::local_path;
use crate::site::{self, Fate};
use crate::tree::Place;
use crate::update::{Change, Instruction};
use crate::{Error, Limit, Page, page};

const JSON: &str = "application/json";

enum Action {
    /// `POST /_seh/{page}/{widget}/{event}`
    Trigger { widget: String, event: String, fields: Fields },
    /// `POST /_seh/{page}?{query}`
    Navigate { query: String },
}

#[derive(Serialize)]
struct Reply<'a> {
    updates: Vec<&'a Instruction>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

pub(super) async fn respond<A: Send + Sync + 'static>(
    State(server): State<Arc<Server<A>>>,
    request: Request,
) -> Response {
    let scripted = request.headers().get(ACCEPT).is_some_and(|accept| accept == JSON);
    let back = if scripted { None } else { referring_page(request.headers()) };
    match (run(server, request, scripted).await, back) {
        (Ok(response), _) => response,
        (Err(Error::Expired), Some(back)) => redirect(&back),
        (Err(error), back) => match refusal::explain(&error) {
            (status, message) if scripted => {
                json(status, &Reply { updates: Vec::new(), error: Some(message) })
            }
            (status, message) => refusal::page(status, &message, back.as_deref()),
        },
    }
}

async fn run<A: Send + Sync + 'static>(
    server: Arc<Server<A>>,
    request: Request,
    scripted: bool,
) -> Result<Response, Error> {
    let (request, body) = request.into_parts();
    let path = request.uri.path().strip_prefix(ROUTES).unwrap_or_default();
    let mut steps = path.split('/').skip(1);
    let page_text = steps.next().unwrap_or_default();
    let page_id = Token::parse(page_text).ok_or(Error::Expired)?;
    let visitor = Token::from_cookie(&request.headers, server.settings.https);
    let key = page_key(visitor.ok_or(Error::Expired)?, page_id);

    let limits = &server.site.limits;
    let action = match (steps.next(), steps.next(), steps.next()) {
        (Some(widget), Some(event), None) => Action::Trigger {
            widget: widget.to_owned(),
            event: event.to_owned(),
            fields: body::fields(&request, body, limits).await?,
        },
        (None, ..) => {
            let query = request.uri.query().unwrap_or_default().to_owned();
            limits.check(Limit::BodyBytes, query.len())?;
            Action::Navigate { query }
        }
        _ => return Err(Error::Malformed("its path names no event".into())),
    };
    let endpoint = [&server.settings.routes_url(&request), page_text].join("/");
    let request = page::Request { endpoint, extensions: request.extensions };

    let turn = server.turns.wait(key).await;
    let lane = Arc::clone(&server.lane);
    lane.run(move || {
        let _turn = turn;
        let mut response = Err(Error::Expired);
        let edit = Box::new(|state: &[u8]| {
            let served = server.site.revive(request, state, |scope| match action {
                Action::Trigger { widget, event, fields } => {
                    site::trigger(scope, &widget, &event, fields)
                }
                Action::Navigate { query } => site::navigate(scope, query),
            });
            let mut next = None;
            response = served.map(|served| {
                next = Some(served.state);
                if scripted {
                    with_updates(&served.page, served.output)
                } else {
                    with_redirect(&served.page, page_id, served.output)
                }
            });
            next
        });
        server.settings.store.update(key, server.settings.retention, edit).map_err(Error::Store)?;
        response
    })
    .await
}

fn with_updates<A: 'static>(page: &Page<A>, fate: Fate) -> Response {
    let rejected = !page.field_errors.is_empty();
    let status = if rejected { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    let updates = page.updates.iter().map(|update| &update.0).collect();
    json(status, &Reply { updates, error: fate.unshown })
}

fn with_redirect<A: 'static>(page: &Page<A>, page_id: Token, fate: Fate) -> Response {
    let back = page.location.resuming(page.tree[Place::ROOT].id, page_id).to_string();
    if let Some(errors) = fate.unshown {
        return refusal::page(StatusCode::UNPROCESSABLE_ENTITY, &errors, Some(&back));
    }
    let elsewhere = page.updates.iter().rev().find_map(|update| match &update.0.change {
        Change::Redirect(url) => Some(url),
        _ => None,
    });
    redirect(&elsewhere.map(|url| page.location.resolve(url)).unwrap_or(back))
}

fn json(status: StatusCode, reply: &Reply<'_>) -> Response {
    let mut body = Vec::with_capacity(512);
    serde_json::to_writer(&mut body, reply).expect("a reply is plain data");
    let mut response = Response::new(body.into());
    *response.status_mut() = status;
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(JSON));
    response
}

fn redirect(url: &str) -> Response {
    const NOT_IN_URLS: &AsciiSet = &CONTROLS.add(b' ');
    Redirect::to(&utf8_percent_encode(url, NOT_IN_URLS).to_string()).into_response()
}

/// Only the path and query are taken, so that this never leads to another site.
fn referring_page(headers: &HeaderMap) -> Option<String> {
    let referrer = Uri::try_from(headers.get(REFERER)?.as_bytes()).ok()?;
    Some(local_path(referrer.path_and_query()?.as_str()))
}
