//! `GET /_seh/stream?pages=<id>,<id>`: server-sent events with the news for a browser's pages.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::header::{CACHE_CONTROL, RETRY_AFTER};
use axum::http::request::Parts;
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::response::sse::{Event, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tokio::time::timeout;

use super::Server;
use super::follow::{Follower, Message, Subscriber};
use super::refusal::Refusal;
use super::token::Token;
use super::visitor::Visitor;
use crate::form::unescape;
use crate::page::format::Reply;
use crate::{Error, Limit, random_bytes};

const MAX_PAGES: usize = 64;
/// A stream ends so that its owner is checked afresh, and a graceful shutdown can finish. It gets
/// up to 5 s more at random, so that streams which began together do not return together.
const LIFETIME: Duration = Duration::from_secs(20);
const ACCEL_BUFFERING: HeaderName = HeaderName::from_static("x-accel-buffering");

pub(super) async fn respond<A: Send + Sync + 'static>(
    State(server): State<Arc<Server<A>>>,
    request: Request,
) -> Response {
    let mut response = open(&server, &request.into_parts().0)
        .unwrap_or_else(|refusal| Reply::of_refusal(&refusal).into_response());
    if response.status() == StatusCode::SERVICE_UNAVAILABLE {
        response.headers_mut().insert(RETRY_AFTER, HeaderValue::from_static("5"));
    }
    let headers = response.headers_mut();
    headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-store, no-transform"));
    headers.insert(ACCEL_BUFFERING, HeaderValue::from_static("no"));
    response
}

fn open<A: Send + Sync + 'static>(
    server: &Arc<Server<A>>,
    request: &Parts,
) -> Result<Response, Refusal> {
    let https = server.site.https;
    let visitor = Visitor::of(&request.headers, https).ok_or_else(|| Refusal::no_cookie(https))?;
    let pages = pages(request.uri.query().unwrap_or_default())
        .ok_or_else(|| Error::Malformed(format!("its query must name 1 to {MAX_PAGES} pages")))?;
    let slot = server.streams.take(Limit::Streams, &server.site.limits)?;

    let (sender, mut receiver) = mpsc::channel(8);
    let owner = (server.site.owner)(&request.extensions);
    let subscriber = Arc::new(Subscriber { visitor, owner, sender });
    let lifetime = LIFETIME + Duration::from_millis(u64::from(random_bytes::<1>()[0]) * 19);
    // Tasks of their own, so that neither a busy page nor a slow reader holds up anything else.
    let followers = JoinSet::from_iter(pages.into_iter().map(|page| {
        timeout(lifetime, Follower::new(Arc::clone(server), Arc::clone(&subscriber), page).run())
    }));

    let messages = stream::poll_fn(move |cx| {
        let _until_hang_up = (&slot, &followers);
        receiver.poll_recv(cx)
    });
    let events = messages.chain(stream::iter([Message::End])).map(|message| {
        Event::default().data(serde_json::to_string(&message).expect("a message is plain data"))
    });
    // Some proxies hold back the headers until the body begins.
    let events = stream::iter([Event::default().comment("")]).chain(events);
    Ok(Sse::new(events.map(Ok::<_, Infallible>)).into_response())
}

fn pages(query: &str) -> Option<Vec<Token>> {
    let list = query.split('&').find_map(|pair| pair.strip_prefix("pages="))?;
    let pages: Vec<_> =
        unescape(list.as_bytes()).ok()?.split(',').map(Token::parse).collect::<Option<_>>()?;
    (pages.len() <= MAX_PAGES).then_some(pages)
}
