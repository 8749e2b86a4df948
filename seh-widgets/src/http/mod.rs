//! Serves widgets through axum.

mod answer;
mod blocking;
mod body;
mod effects;
mod event_id;
mod events;
mod follow;
mod frame;
mod keys;
mod origins;
mod page_queue;
mod refusal;
mod repeat;
mod reply;
mod script;
mod stream;
mod token;
mod visit;
mod visitor;
mod widgets;

use std::sync::Arc;

use axum::extract::OriginalUri;
use axum::http::request::Parts;

use self::blocking::BlockingQueue;
use self::effects::RunningTasks;
use self::origins::Origins;
use self::page_queue::PageQueues;
pub use self::visit::Visit;
pub use self::widgets::Widgets;
use crate::Error;
use crate::limits::Slots;
use crate::page::location::local_path;
use crate::page::site::Site;
use crate::store::{PageKey, Retention, Store};

/// The path of the crate's own routes within the application's router, by default.
const ROUTES: &str = "/_seh";

struct Settings {
    store: Box<dyn Store>,
    retention: Retention,
    origins: Origins,
    proxy_prefix: String,
    routes: String,
}

/// [`Widgets`] that are being served.
struct Server<A: 'static> {
    site: Arc<Site<A>>,
    settings: Settings,
    page_queues: PageQueues,
    blocking: Arc<BlockingQueue>,
    streams: Slots,
    tasks: RunningTasks,
}

impl<A: Send + Sync + 'static> Server<A> {
    /// Runs `work` where it may block, after the work that is already waiting for this page.
    async fn in_turn<T: Send + 'static>(
        self: &Arc<Self>,
        key: PageKey,
        work: impl FnOnce(&Arc<Self>) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let (turn, server) = (self.page_queues.wait(key).await, Arc::clone(self));
        let work = move || {
            let _turn = turn;
            work(&server)
        };
        self.blocking.run_update(work).await
    }
}

impl Settings {
    /// Where the browser finds the crate's own routes, given a request as the widgets' router sees it.
    fn routes_url(&self, request: &Parts) -> String {
        let (own, whole) = (request.uri.path(), original_uri(request).path());
        // A nested router sees its bare prefix as "/".
        let nested_under = whole.strip_suffix(own).unwrap_or(whole);
        local_path(&[&self.proxy_prefix, nested_under, &self.routes].concat())
    }
}

fn original_uri(request: &Parts) -> &axum::http::Uri {
    request.extensions.get().map_or(&request.uri, |OriginalUri(uri)| uri)
}
