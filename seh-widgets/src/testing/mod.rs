//! Tests widgets without a server or a browser. Needs the `testing` feature.
//!
//! A [`TestPage`] stores and revives its widgets around every event, as a server does.

mod edits;
mod html;
mod live;
mod reply;

use std::fmt;
use std::sync::Arc;

use axum::http::Extensions;
use scraper::{ElementRef, Html};
use seh::{EventIn, Scope};
use serde::Serialize;

use self::edits::Edits;
use self::html::{is_tickable, parse, selector};
pub use self::reply::{Element, Reply};
use crate::controls::attributes;
use crate::form::{self, Fields, Value};
use crate::page::Request;
use crate::page::location::Location;
use crate::page::run::{self, PageResult};
use crate::page::site::Site;
use crate::page::tree::Place;
use crate::page::trigger;
use crate::update::Change;
use crate::widget::kind::Registry;
use crate::widget::setup::event_name;
use crate::{Error, Node, Page, Upload, Widget, Widgets};

const ENDPOINT: &str = "/_seh/test";

/// One live page. Events return the server's answer; a selector that is malformed, or matches
/// nothing where an element is needed, panics.
pub struct TestPage<A: 'static = ()> {
    site: Arc<Site<A>>,
    request: Request,
    page: Page<A>,
    state: Vec<u8>,
    html: String,
    edits: Edits,
    /// The queries that Back leads to, oldest first.
    history: Vec<String>,
}

impl TestPage {
    /// Opens `root` at `/`, without shared state.
    pub fn new(root: Node) -> Result<Self, Error> {
        Self::open(Widgets::new(), "/", root)
    }
}

impl<A: 'static> TestPage<A> {
    /// Opens `root` at `url`, with the shared state and limits of `widgets`. The types in `root`
    /// need not be registered.
    pub fn open(widgets: Widgets<A>, url: &str, root: Node<A>) -> Result<Self, Error> {
        Self::open_with(widgets, url, Extensions::new(), root)
    }

    /// Like [`open`](Self::open), with what middleware would attach to every request.
    pub fn open_with(
        widgets: Widgets<A>,
        url: &str,
        extensions: Extensions,
        root: Node<A>,
    ) -> Result<Self, Error> {
        let mut site = widgets.site;
        register(&mut site.kinds, &root);
        let (site, request) = (Arc::new(site), Request::new(ENDPOINT.into(), extensions));
        let PageResult { page, state, output } =
            run::open(&site, request.clone(), Location::new(url), root)?;
        Ok(Self {
            site,
            request,
            page,
            state,
            html: output.0,
            edits: Edits::default(),
            history: Vec::new(),
        })
    }

    /// The whole page, rendered from its current state. What the browser was sent to get there is
    /// in each [`Reply`].
    pub fn html(&self) -> &str {
        &self.html
    }

    /// The elements of [`html`](Self::html) that match.
    #[track_caller]
    pub fn select(&self, css: &str) -> Vec<Element> {
        parse(&self.html).select(&selector(css)).map(Element::new).collect()
    }

    /// The text of the first element that matches.
    #[track_caller]
    pub fn text(&self, css: &str) -> String {
        self.first(&parse(&self.html), css).text().collect()
    }

    /// The page's path and query.
    pub fn url(&self) -> String {
        self.page.location.to_string()
    }

    /// The state of the widget with this id or path, if it is a `W`.
    pub fn find<W: Widget<A>>(&self, path: impl AsRef<str>) -> Option<&W> {
        self.page.find(path)
    }

    /// Sends `event` to a widget as the browser would, so the widget must accept it.
    pub fn trigger<E: Serialize>(
        &mut self,
        path: impl AsRef<str>,
        event: &E,
    ) -> Result<Reply, Error> {
        let query = form::encode(event).map_err(|error| Error::Misuse(error.to_string()))?;
        self.post(path.as_ref(), &event_name::<E>(), &query, Fields::default())
    }

    /// Fires `event` on a widget as one of its handlers would.
    pub fn fire<E: EventIn<Page<A>>>(
        &mut self,
        path: impl AsRef<str>,
        event: E,
    ) -> Result<Reply, Error> {
        self.act(|scope| {
            let source = scope.world.tree[scope.world.tree.find(path.as_ref())?].id;
            scope.world.response.aborted = scope.fire(source, event)?.is_aborted();
            Ok(())
        })
    }

    /// Clicks the first match, which must be an enabled [`Button`](crate::Button), a
    /// [`Link`](crate::Link), a checkbox or a radio button. The last two send what
    /// [`change`](Self::change) sends.
    #[track_caller]
    pub fn click(&mut self, css: &str) -> Result<Reply, Error> {
        let document = parse(&self.html);
        let control = self.first(&document, css);
        assert!(control.attr("disabled").is_none(), "`{css}` is disabled");
        let url = control.attr("formaction").or(control.attr(attributes::CLICK));
        if url.is_none() && is_tickable(control) {
            self.edits.toggle(control);
            return self.send_change(css, control);
        }
        self.post_to(css, url, Fields::default())
    }

    /// Submits the first matching form, with `typed` in place of its fields of those names. Its
    /// other fields hold what was rendered, or what [`type_in`](Self::type_in) put there.
    #[track_caller]
    pub fn submit(&mut self, css: &str, typed: &[(&str, &str)]) -> Result<Reply, Error> {
        self.submit_with_files(css, typed, &[])
    }

    /// Like [`submit`](Self::submit), with files.
    #[track_caller]
    pub fn submit_with_files(
        &mut self,
        css: &str,
        typed: &[(&str, &str)],
        files: &[(&str, Upload)],
    ) -> Result<Reply, Error> {
        let document = parse(&self.html);
        let form = self.first(&document, css);
        let mut texts = self.edits.fields(form);
        texts.retain(|(name, _)| typed.iter().all(|(typed, _)| typed != name));
        texts.extend(typed.iter().map(|&(name, text)| (name, text.to_owned())));

        let mut fields = self.fields(texts)?;
        for (name, file) in files {
            fields.push((*name).to_owned(), Value::File(file.clone()), &self.site.limits)?;
        }
        let reply = self.post_to(css, form.attr("action"), fields)?;
        if reply.errors.is_empty() {
            self.edits.accepted(form, &reply, form.attr(attributes::CLEAR).is_some());
        }
        Ok(reply)
    }

    /// Changes the URL's query, as Back and Forward do.
    pub fn navigate(&mut self, query: &str) -> Result<Reply, Error> {
        self.act(|scope| trigger::navigate(scope, query.trim_start_matches('?').to_owned()))
    }

    /// Goes back to the URL from before the last
    /// [`set_url_param`](crate::Context::set_url_param).
    ///
    /// # Panics
    ///
    /// If the history has no earlier entry.
    #[track_caller]
    pub fn back(&mut self) -> Result<Reply, Error> {
        let query = self.history.pop().expect("the page has no history to go back in");
        self.navigate(&query)
    }

    fn fields(&self, texts: Vec<(&str, String)>) -> Result<Fields, Error> {
        let mut fields = Fields::default();
        for (name, text) in texts {
            fields.push(name.to_owned(), Value::Text(text), &self.site.limits)?;
        }
        Ok(fields)
    }

    #[track_caller]
    fn first<'a>(&self, document: &'a Html, css: &str) -> ElementRef<'a> {
        let Some(element) = document.select(&selector(css)).next() else {
            panic!("nothing matches `{css}` in {}", self.html)
        };
        element
    }

    #[track_caller]
    fn post_to(&mut self, css: &str, url: Option<&str>, typed: Fields) -> Result<Reply, Error> {
        let target =
            url.and_then(|url| url.strip_prefix(ENDPOINT)?.strip_prefix('/')?.split_once('/'));
        let Some((widget, event)) = target else { panic!("`{css}` sends no event") };
        let (event, query) = event.split_once('?').unwrap_or((event, ""));
        self.post(widget, event, query, typed)
    }

    fn post(
        &mut self,
        widget: &str,
        event: &str,
        query: &str,
        typed: Fields,
    ) -> Result<Reply, Error> {
        let mut fields = Fields::default();
        fields.extend_from_query(query.as_bytes(), &self.site.limits)?;
        fields.append_typed(typed, &self.site.limits)?;
        self.act(|scope| trigger::trigger(scope, widget, event, fields))
    }

    fn act(
        &mut self,
        act: impl FnOnce(&mut Scope<'_, Page<A>>) -> Result<(), Error>,
    ) -> Result<Reply, Error> {
        let PageResult { page, state, .. } =
            run::revive(&self.site, self.request.clone(), &self.state, act)?;
        // Reviving once more shows the test what was stored, without any `#[serde(skip)]` fields.
        let render = |scope: &mut Scope<'_, Page<A>>| Ok(scope.world.render(Place::ROOT));
        let stored = run::revive(&self.site, self.request.clone(), &state, render)?;
        let pushes =
            page.response.updates.iter().any(|it| matches!(it.0.change, Change::PushQuery(_)));
        if pushes && page.location.query != self.page.location.query {
            self.history.push(self.page.location.query.clone());
        }
        (self.page, self.state, self.html) = (stored.page, state, stored.output.0);
        self.edits.follow(&self.html, &page.response.updates);
        let crate::page::Response { updates, field_errors: errors, cookies, aborted, .. } =
            page.response;
        Ok(Reply { updates, errors, cookies, aborted })
    }
}

impl<A: 'static> fmt::Debug for TestPage<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TestPage").field("html", &self.html).finish_non_exhaustive()
    }
}

fn register<A: 'static>(kinds: &mut Registry<A>, node: &Node<A>) {
    (node.register)(kinds);
    node.children.iter().for_each(|child| register(kinds, child));
}
