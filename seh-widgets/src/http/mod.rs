//! Serves widgets through axum.

mod answer;
mod blocking;
mod body;
mod event_id;
mod events;
mod frame;
mod origins;
mod page_queue;
mod refusal;
mod reply;
mod script;
mod token;
mod visit;
mod visitor;

use std::fmt;
use std::sync::Arc;

use axum::Router;
use axum::extract::OriginalUri;
use axum::http::request::Parts;
use axum::routing::{get, post};

use self::blocking::BlockingQueue;
use self::origins::Origins;
use self::page_queue::PageQueues;
pub use self::visit::Visit;
use crate::page::location::local_path;
use crate::page::site::Site;
use crate::store::{MemoryStore, Retention, Store};
use crate::{Limits, Widget};

/// The path under which the crate's own routes are, within the application's router.
const ROUTES: &str = "/_seh";

/// An application's widget types and settings, which become an axum router with
/// [`into_router`](Self::into_router).
#[must_use = "widgets do nothing until `into_router` is called"]
pub struct Widgets<A: 'static = ()> {
    pub(crate) site: Site<A>,
    settings: Settings,
}

struct Settings {
    store: Box<dyn Store>,
    retention: Retention,
    origins: Origins,
    proxy_prefix: String,
}

/// [`Widgets`] that are being served.
struct Server<A: 'static> {
    site: Arc<Site<A>>,
    settings: Settings,
    page_queues: PageQueues,
    blocking: Arc<BlockingQueue>,
}

impl Widgets {
    /// Widgets without shared state, on a [`MemoryStore`].
    pub fn new() -> Self {
        Self::with_app(())
    }
}

impl Default for Widgets {
    fn default() -> Self {
        Self::new()
    }
}

impl<A: 'static> Widgets<A> {
    /// Widgets that all get `app`, on a [`MemoryStore`].
    pub fn with_app(app: A) -> Self {
        Self {
            site: Site::new(app),
            settings: Settings {
                store: Box::new(MemoryStore::new()),
                retention: Retention::default(),
                origins: Origins::default(),
                proxy_prefix: String::new(),
            },
        }
    }

    /// Lets pages hold widgets of this type, and of the types that it
    /// [registers](crate::Setup::register). A stored page names types, so they must be known first.
    ///
    /// # Panics
    ///
    /// If another type has the same [`KIND`](Widget::KIND), or the [`TAG`](Widget::TAG) is not an
    /// element's name.
    pub fn register<W: Widget<A>>(mut self) -> Self {
        self.site.kinds.add::<W>();
        self
    }

    /// Keeps pages in `store`.
    pub fn store(mut self, store: impl Store) -> Self {
        self.settings.store = Box::new(store);
        self
    }

    /// Sets how many pages are kept, and for how long.
    pub fn retention(mut self, retention: Retention) -> Self {
        self.settings.retention = retention;
        self
    }

    /// Sets the bounds on requests and pages.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.site.limits = limits;
        self
    }

    /// Says whether visitors come by HTTPS. Their cookie is then `Secure`, and has the `__Host-`
    /// prefix, so that no other subdomain can set it.
    pub fn https(mut self, https: bool) -> Self {
        self.site.https = https;
        self
    }

    /// Also accepts events that are posted from `origin`, such as `"http://shop.example"`. Call
    /// it once for each.
    ///
    /// A site needs this if it is served over plain HTTP, behind a proxy that rewrites `Host`.
    ///
    /// # Panics
    ///
    /// If `origin` is not `http://` or `https://`, a host, and perhaps a port.
    #[track_caller]
    pub fn trusted_origin(mut self, origin: &str) -> Self {
        self.settings.origins = self.settings.origins.trusting(origin);
        self
    }

    /// Names the path that a reverse proxy strips from requests. `Router::nest` needs no setting.
    pub fn proxy_prefix(mut self, prefix: &str) -> Self {
        self.settings.proxy_prefix = prefix.trim_end_matches('/').to_owned();
        self
    }

    /// Lets the handlers already in `routes` take a [`Visit`], and adds the routes for events and
    /// the script, under `/_seh`. The result can be nested under any prefix.
    ///
    /// Layers that events must pass as well, such as authentication, go on the result.
    pub fn into_router<S: Clone + Send + Sync + 'static>(self, routes: Router<S>) -> Router<S>
    where
        A: Send + Sync,
    {
        let Self { site, settings } = self;
        let server = Arc::new(Server {
            site: Arc::new(site),
            settings,
            page_queues: PageQueues::default(),
            blocking: Arc::default(),
        });
        routes
            .layer(axum::middleware::from_fn_with_state(
                Arc::clone(&server),
                visit::visit_middleware::<A>,
            ))
            .route(&format!("{ROUTES}/{}", script::FILE), get(script::serve))
            .route(&format!("{ROUTES}/{{*event}}"), post(events::respond::<A>).with_state(server))
    }
}

impl<A: 'static> fmt::Debug for Widgets<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Widgets")
            .field("limits", &self.site.limits)
            .field("retention", &self.settings.retention)
            .finish_non_exhaustive()
    }
}

impl Settings {
    /// Where the browser finds [`ROUTES`], given a request as the widgets' router sees it.
    fn routes_url(&self, request: &Parts) -> String {
        let (own, whole) = (request.uri.path(), original_uri(request).path());
        // A nested router sees its bare prefix as "/".
        let nested_under = whole.strip_suffix(own).unwrap_or(whole);
        local_path(&[&self.proxy_prefix, nested_under, ROUTES].concat())
    }
}

fn original_uri(request: &Parts) -> &axum::http::Uri {
    request.extensions.get().map_or(&request.uri, |OriginalUri(uri)| uri)
}
