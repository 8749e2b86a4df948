use std::fmt;
use std::sync::Arc;

use axum::Router;
use axum::http::Extensions;
use axum::middleware::from_fn_with_state;
use axum::routing::{get, post};

use super::origins::Origins;
use super::visit::visit_middleware;
use super::{ROUTES, Server, Settings, events, script, stream};
use crate::page::site::Site;
use crate::push::Broker;
use crate::store::{MemoryStore, Retention, Store};
use crate::{Limits, Publisher, Widget};

/// An application's widget types and settings, which become an axum router with
/// [`into_router`](Self::into_router).
#[must_use = "widgets do nothing until `into_router` is called"]
pub struct Widgets<A: 'static = ()> {
    pub(crate) site: Site<A>,
    settings: Settings,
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
                routes: ROUTES.into(),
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

    /// Says who is signed in, from what middleware attached to a request. Return a stable id, such as
    /// the user's, or `None` for nobody. It runs on the async runtime, so it must not block.
    ///
    /// A page belongs to its visitor and to its owner at the time it was opened, and `None` is an owner
    /// too. For any other owner the page has expired. So a handler that signs someone in or out should
    /// redirect, and signed-in users' open pages expire when an application first sets this.
    ///
    /// The middleware must wrap the result of [`into_router`](Self::into_router), or events will have no
    /// owner, and each will find its page expired.
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Notes;
    ///
    /// impl Widget for Notes {
    ///     const KIND: &str = "notes";
    /// #   fn view(&self, _: &View) -> maud::Markup { maud::html! {} }
    /// }
    ///
    /// #[derive(Clone)]
    /// struct User { id: u64 }
    ///
    /// let widgets = Widgets::new().owner(|request| request.get::<User>().map(|user| user.id.to_string()));
    ///
    /// let mut page = TestPage::open(widgets, "/", Node::new("notes", Notes))?;
    /// page.set_extension(User { id: 7 });
    /// assert!(matches!(page.navigate("tab=2"), Err(seh_widgets::Error::Expired)));
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    pub fn owner(
        mut self,
        owner: impl Fn(&Extensions) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        self.site.owner = Box::new(owner);
        self
    }

    /// Sends topics through `broker`, which several servers need. Without one, topics and the news
    /// of finished tasks reach only these widgets, in this process. [`Broker`] has an example.
    pub fn broker(self, broker: impl Broker) -> Self {
        self.site.publisher.set_broker(broker);
        self
    }

    /// A handle that publishes topics to these widgets' pages from any code.
    /// [`Publisher::publish`] has an example.
    pub fn publisher(&self) -> Publisher {
        self.site.publisher.clone()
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

    /// Moves the crate's own routes from `/_seh` to `path`, so that two sets of widgets can share a
    /// router. Neither set can reach the other's pages, even in one store. So open pages expire when this
    /// changes.
    ///
    /// # Panics
    ///
    /// Unless `path` starts with `/`, and has steps of only ASCII letters, digits, `-`, `_`, `.` and `~`.
    ///
    /// ```
    /// use axum::Router;
    /// use seh_widgets::Widgets;
    ///
    /// let shop = Widgets::new().into_router(Router::new());
    /// let admin = Widgets::new().routes_at("/_admin").into_router(Router::new());
    /// let app: Router = shop.merge(admin); // With both at `/_seh`, this would panic.
    /// assert!(app.has_routes());
    /// ```
    #[track_caller]
    pub fn routes_at(mut self, path: &str) -> Self {
        let is_step = |step: &str| {
            !matches!(step, "" | "." | "..")
                && step.chars().all(|c| c.is_ascii_alphanumeric() || "-_.~".contains(c))
        };
        let trimmed = path.trim_end_matches('/');
        assert!(
            trimmed.strip_prefix('/').is_some_and(|steps| steps.split('/').all(is_step)),
            "the widgets' routes cannot be at {path:?}; write a path as in `/_admin`"
        );
        self.settings.routes = trimmed.to_owned();
        self
    }

    /// Names the path that a reverse proxy strips from requests. `Router::nest` needs no setting.
    pub fn proxy_prefix(mut self, prefix: &str) -> Self {
        self.settings.proxy_prefix = prefix.trim_end_matches('/').to_owned();
        self
    }

    /// Lets the handlers already in `routes` take a [`Visit`](crate::Visit), and adds the routes for
    /// events, streams and the script, under `/_seh`. The result can be nested under any prefix.
    ///
    /// Layers that events must pass as well, such as authentication, go on the result.
    pub fn into_router<S: Clone + Send + Sync + 'static>(self, routes: Router<S>) -> Router<S>
    where
        A: Send + Sync,
    {
        let Self { site, settings } = self;
        let (page_queues, blocking, streams, tasks) = Default::default();
        let site = Arc::new(site);
        let server = Arc::new(Server { site, settings, page_queues, blocking, streams, tasks });
        let path = |rest| format!("{}/{rest}", server.settings.routes);
        routes
            .layer(from_fn_with_state(Arc::clone(&server), visit_middleware::<A>))
            .route(&path(script::FILE), get(script::serve))
            .route(&path("stream"), get(stream::respond::<A>).with_state(Arc::clone(&server)))
            .route(&path("{*event}"), post(events::respond::<A>).with_state(Arc::clone(&server)))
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
