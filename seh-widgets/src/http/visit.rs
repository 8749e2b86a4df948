use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use axum::extract::{FromRequestParts, Request, State};
use axum::http::header::{CACHE_CONTROL, SET_COOKIE};
use axum::http::request::Parts;
use axum::http::{Extensions, HeaderValue};
use axum::middleware::Next;
use axum::response::{Html, Response};
use maud::{DOCTYPE, Markup, html};

use super::effects::Publishing;
use super::token::Token;
use super::visitor::{Visitor, newcomer_cookies};
use super::{Server, frame, original_uri};
use crate::page::format::Mark;
use crate::page::location::Location;
use crate::page::run::{self, PageResult};
use crate::page::tree::Place;
use crate::page::{PushEffects, cookies};
use crate::{Error, Node, lock, page};

/// The axum extractor through which a handler puts widgets on its page.
///
/// It works in the routes given to [`Widgets::into_router`](crate::Widgets::into_router), which
/// also sets the visitor's cookie and `Cache-Control: no-store` on a response that has widgets.
///
/// ```
/// # use seh_widgets::prelude::*;
/// # #[derive(Default, serde::Serialize, serde::Deserialize)]
/// # struct Poll;
/// # impl Widget for Poll {
/// #     const KIND: &str = "poll";
/// #     fn view(&self, _: &View) -> maud::Markup { maud::html! {} }
/// # }
/// use axum::{Router, response::Html, routing::get};
///
/// async fn article(visit: Visit) -> Result<Html<String>, seh_widgets::Error> {
///     let poll = visit.part(Node::new("poll", Poll)).await?;
///     Ok(Html(maud::html! { h1 { "News" } aside { (poll) } }.into_string()))
/// }
///
/// let news = Widgets::new().register::<Poll>().into_router(Router::new().route("/", get(article)));
/// let app: Router = Router::new().nest("/news", news);
/// ```
pub struct Visit<A: 'static = ()> {
    state: Arc<VisitState<A>>,
    location: Location,
    extensions: Extensions,
}

/// What the middleware and the extractor share during one request.
struct VisitState<A: 'static> {
    server: Arc<Server<A>>,
    routes_url: String,
    /// Taken before the axum handler runs, since that may read data for the widgets.
    mark: Mark,
    returning: Option<Visitor>,
    /// Drawn when first needed, so that all parts of one page have one visitor.
    newcomer: OnceLock<Token>,
    has_widgets: AtomicBool,
    /// The `Set-Cookie` values of widgets that set one as they mounted.
    cookies: Mutex<Vec<HeaderValue>>,
}

pub(super) async fn visit_middleware<A: Send + Sync + 'static>(
    State(server): State<Arc<Server<A>>>,
    request: Request,
    next: Next,
) -> Response {
    let (mut request, body) = request.into_parts();
    let https = server.site.https;
    let state = Arc::new(VisitState {
        routes_url: server.settings.routes_url(&request),
        mark: server.site.publisher.news().mark(),
        returning: Visitor::of(&request.headers, https),
        newcomer: OnceLock::new(),
        has_widgets: AtomicBool::new(false),
        cookies: Mutex::default(),
        server,
    });
    request.extensions.insert(Arc::clone(&state));

    let mut response = next.run(Request::from_parts(request, body)).await;
    let given = state.newcomer.get().into_iter().flat_map(|&token| newcomer_cookies(token, https));
    let removed = state.returning.iter().flat_map(|visitor| visitor.surplus_removals(https));
    for cookie in given.chain(removed).chain(lock(&state.cookies).drain(..)) {
        response.headers_mut().append(SET_COOKIE, cookie);
    }
    if state.has_widgets.load(Ordering::Relaxed) {
        // A cached copy would show old state, and share one page instance between tabs.
        response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    }
    response
}

impl<A: Send + Sync + 'static, S: Sync> FromRequestParts<S> for Visit<A> {
    type Rejection = Error;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, Error> {
        let state: Arc<VisitState<A>> = request.extensions.get().cloned().ok_or_else(|| {
            let visit = std::any::type_name::<Self>();
            Error::Misuse(format!(
                "`{visit}` needs its route passed to a matching `Widgets::into_router`"
            ))
        })?;
        let url = original_uri(request).path_and_query().map_or("/", |url| url.as_str());
        let location = Location::new(&[&state.server.settings.proxy_prefix, url].concat());
        Ok(Self { state, location, extensions: request.extensions.clone() })
    }
}

impl<A: Send + Sync + 'static> Visit<A> {
    /// Opens a new instance of the tree, and renders it with the script, to be placed anywhere in
    /// the body outside a form. Each part of a page is a tree of its own; give their roots
    /// different ids.
    ///
    /// # Errors
    ///
    /// For the reasons of [`Context::add`](crate::Context::add), or if a view or the store fails.
    /// Return the error from the handler: as a response it is logged, and explained where safe.
    pub async fn part(&self, root: Node<A>) -> Result<Markup, Error> {
        let state = Arc::clone(&self.state);
        state.has_widgets.store(true, Ordering::Relaxed);
        let (location, extensions) = (self.location.clone(), self.extensions.clone());
        let owner = (state.server.site.owner)(&extensions);
        let open = move || state.open(location, extensions, owner.as_deref(), root);
        let (markup, publishing) = self.state.server.blocking.run(open).await?;
        publishing.wait_briefly().await;
        Ok(markup)
    }

    /// Like [`part`](Self::part), within a bare HTML document that has this title.
    pub async fn page(
        self,
        title: impl Into<String>,
        root: Node<A>,
    ) -> Result<Html<String>, Error> {
        let part = self.part(root).await?;
        let document = html! {
            (DOCTYPE)
            html {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title.into()) }
                }
                body { (part) }
            }
        };
        Ok(Html(document.0))
    }
}

impl<A: Send + Sync + 'static> VisitState<A> {
    fn open(
        &self,
        location: Location,
        extensions: Extensions,
        owner: Option<&str>,
        root: Node<A>,
    ) -> Result<(Markup, Publishing), Error> {
        let Server { site, settings, .. } = &*self.server;
        let visitor = match &self.returning {
            Some(visitor) => visitor.token,
            None => *self.newcomer.get_or_init(Token::random),
        };
        let page_id = Token::random();
        let endpoint = format!("{}/{page_id}", self.routes_url);
        let request = page::Request::new(endpoint, extensions, self.mark);

        let served = match self.resume(&request, &location, owner, &root)? {
            Some(served) => served,
            None => run::open(site, request, location, root)?,
        };
        let key = settings.page_key(visitor, page_id, owner);
        settings.store.insert(key, served.state, settings.retention).map_err(Error::Store)?;
        lock(&self.cookies).extend(served.page.response.cookies.iter().map(cookies::header));
        let markup = frame::frame(&served.page, &self.routes_url, owner, &served.output);
        // No stream follows the page yet, so none needs to hear of its topics and tasks.
        let effects = PushEffects { listens: None, ..served.page.response.push };
        Ok((markup, self.server.carry_out(effects, page_id, key)))
    }

    /// Copies the instance that a post without JavaScript was redirected back to, if there is
    /// one. It is a copy so that two tabs on this URL do not share it.
    fn resume(
        &self,
        request: &page::Request,
        location: &Location,
        owner: Option<&str>,
        root: &Node<A>,
    ) -> Result<Option<PageResult<A, Markup>>, Error> {
        let Server { site, settings, .. } = &*self.server;
        let earlier = location.resumes(&root.id).and_then(Token::parse);
        let Some((visitor, earlier)) = self.returning.as_ref().zip(earlier) else {
            return Ok(None);
        };
        let mut state = None;
        visitor.update_page(earlier, owner, settings, |stored| {
            state = Some(stored.to_vec());
            None
        })?;
        let Some(state) = state else { return Ok(None) };

        let served = run::revive(site, request.clone(), &state, |scope| {
            let page = &mut *scope.world;
            let stored_root = &page.tree[Place::ROOT];
            let fits = page.location.is_same_page(location)
                && stored_root.id == root.id.as_str()
                && (*stored_root.state).type_id() == root.widget_type();
            if !fits {
                return Err(Error::Expired);
            }
            page.location = location.clone();
            page.fail_tasks();
            Ok(page.render(Place::ROOT))
        });
        match served {
            Err(Error::Expired) => Ok(None),
            served => served.map(Some),
        }
    }
}

impl<A: 'static> fmt::Debug for Visit<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Visit").field("location", &self.location).finish_non_exhaustive()
    }
}
