//! A network between the browser and an application, which a test can slow down or break.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::{Request, State};
use axum::http::{Method, StatusCode};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use tokio::sync::{OwnedRwLockWriteGuard, RwLock};

use super::until;

/// As many as the script makes for one event.
pub(super) const ATTEMPTS: usize = 7;

#[derive(Clone, Copy)]
pub(super) enum Fault {
    /// The event runs, and the connection breaks in the middle of its reply.
    CutReply,
    /// The event runs, and a proxy answers 504.
    LostReply,
    /// The event runs, and nothing comes back.
    Hang,
    /// The event runs, and its reply takes so long.
    Delay(Duration),
    /// The event runs, and the server reports that it could not be saved, although it was.
    FalseAlarm,
    /// The server reports that the event ran and could not be saved, and it was not.
    FullDisk,
    /// The event does not run, and a proxy answers 503.
    Down,
}

#[derive(Clone, Default)]
pub(super) struct Network(Arc<Shared>);

#[derive(Default)]
struct Shared {
    faults: Mutex<VecDeque<Fault>>,
    posts: Mutex<Vec<String>>,
    replies: AtomicUsize,
    gate: Arc<RwLock<()>>,
}

impl Network {
    pub(super) fn before(&self, app: Router) -> Router {
        app.layer(from_fn_with_state(self.clone(), Self::carry))
    }

    /// The next posts meet these faults, one each.
    pub(super) fn plan(&self, faults: impl IntoIterator<Item = Fault>) {
        *self.0.faults.lock().unwrap() = faults.into_iter().collect();
    }

    /// Holds back replies until the guard is dropped.
    pub(super) async fn hold(&self) -> OwnedRwLockWriteGuard<()> {
        Arc::clone(&self.0.gate).write_owned().await
    }

    /// The end of the path and the body of each post so far.
    pub(super) fn posts(&self) -> Vec<String> {
        self.0.posts.lock().unwrap().clone()
    }

    pub(super) async fn expect_posts(&self, at_least: usize) {
        until(&format!("{at_least} posts have come"), || self.posts().len() >= at_least).await;
    }

    /// Waits until the application has answered so many posts, though the replies may be held.
    pub(super) async fn expect_replies(&self, at_least: usize) {
        let is_done = || self.0.replies.load(Ordering::SeqCst) >= at_least;
        until(&format!("{at_least} posts have run"), is_done).await;
    }

    async fn carry(State(Self(shared)): State<Self>, request: Request, next: Next) -> Response {
        if request.method() != Method::POST {
            return next.run(request).await;
        }
        let (head, body) = request.into_parts();
        let body = to_bytes(body, usize::MAX).await.unwrap();
        let event = head.uri.path().rsplit('/').next().unwrap();
        let fault = shared.faults.lock().unwrap().pop_front();
        shared.posts.lock().unwrap().push(format!("{event} {}", String::from_utf8_lossy(&body)));
        let unsaved = r#"{"updates":[],"error":"Not saved.","retry":true,"ran":true}"#;
        let unsaved = (StatusCode::INTERNAL_SERVER_ERROR, unsaved).into_response();
        match fault {
            Some(Fault::Down) => return StatusCode::SERVICE_UNAVAILABLE.into_response(),
            Some(Fault::FullDisk) => return unsaved,
            _ => {}
        }

        let mut response = next.run(Request::from_parts(head, body.into())).await;
        shared.replies.fetch_add(1, Ordering::SeqCst);
        drop(shared.gate.read().await);
        match fault {
            Some(Fault::CutReply) => {
                response.headers_mut().remove("content-length");
                *response.body_mut() = Body::from(r#"{"updates":["#);
            }
            Some(Fault::LostReply) => response = StatusCode::GATEWAY_TIMEOUT.into_response(),
            Some(Fault::Hang) => std::future::pending().await,
            Some(Fault::Delay(delay)) => tokio::time::sleep(delay).await,
            Some(Fault::FalseAlarm) => response = unsaved,
            Some(Fault::Down | Fault::FullDisk) | None => {}
        }
        response
    }
}
