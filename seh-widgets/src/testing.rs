//! Tests widgets without a server or a browser. Needs the `testing` feature.
//!
//! A [`TestPage`] stores and revives its widgets around every event, as a server does.

use std::fmt;
use std::sync::Arc;

use axum::http::Extensions;
use scraper::{ElementRef, Html};
use seh::{EventIn, Scope};
use serde::Serialize;

use crate::form::{self, Fields, Value};
use crate::kind::Registry;
use crate::location::Location;
use crate::page::Request;
use crate::setup::event_name;
use crate::site::{self, Fate, Served, Site};
use crate::tree::Place;
use crate::{Error, FieldError, Node, Page, Update, Upload, Widget, Widgets};

const ENDPOINT: &str = "/_seh/test";

/// One live page. Events return the server's answer; a selector that is malformed, or matches
/// nothing where an element is needed, panics.
pub struct TestPage<A: 'static = ()> {
    site: Arc<Site<A>>,
    request: Request,
    page: Page<A>,
    state: Vec<u8>,
    html: String,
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
        let (site, request) = (Arc::new(site), Request { endpoint: ENDPOINT.into(), extensions });
        let Served { page, state, output } =
            site.open(request.clone(), Location::new(url), root)?;
        Ok(Self { site, request, page, state, html: output.0 })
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
        Element::new(self.first(&parse(&self.html), css)).text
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
            Ok(Fate { aborted: scope.fire(source, event)?.is_aborted(), ..Fate::default() })
        })
    }

    /// Clicks the first match, which must be an enabled [`Button`](crate::Button) or a
    /// [`Link`](crate::Link).
    #[track_caller]
    pub fn click(&mut self, css: &str) -> Result<Reply, Error> {
        let document = parse(&self.html);
        let control = self.first(&document, css);
        assert!(control.attr("disabled").is_none(), "`{css}` is disabled");
        let url = control.attr("formaction").or(control.attr("data-seh-event"));
        self.post_to(css, url, Fields::default())
    }

    /// Submits the first matching form, with `typed` in place of its fields of those names.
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
        let mut texts = prefilled(form);
        texts.retain(|(name, _)| typed.iter().all(|(typed, _)| typed != name));
        texts.extend(typed.iter().map(|&(name, text)| (name, text.to_owned())));

        let mut fields = Fields::default();
        let texts = texts.into_iter().map(|(name, text)| (name, Value::Text(text)));
        let files = files.iter().map(|(name, file)| (*name, Value::File(file.clone())));
        for (name, value) in texts.chain(files) {
            fields.push(name.to_owned(), value, &self.site.limits)?;
        }
        self.post_to(css, form.attr("action"), fields)
    }

    /// Changes the URL's query, as Back and Forward do.
    pub fn navigate(&mut self, query: &str) -> Result<Reply, Error> {
        self.act(|scope| site::navigate(scope, query.trim_start_matches('?').to_owned()))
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
        self.act(|scope| site::trigger(scope, widget, event, fields))
    }

    fn act(
        &mut self,
        act: impl FnOnce(&mut Scope<'_, Page<A>>) -> Result<Fate, Error>,
    ) -> Result<Reply, Error> {
        let Served { page, state, output } =
            self.site.revive(self.request.clone(), &self.state, act)?;
        // Reviving once more shows the test what was stored, without any `#[serde(skip)]` fields.
        let render = |scope: &mut Scope<'_, Page<A>>| Ok(scope.world.render(Place::ROOT));
        let stored = self.site.revive(self.request.clone(), &state, render)?;
        (self.page, self.state, self.html) = (stored.page, state, stored.output.0);
        Ok(Reply { updates: page.updates, errors: page.field_errors, aborted: output.aborted })
    }
}

impl<A: 'static> fmt::Debug for TestPage<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TestPage").field("html", &self.html).finish_non_exhaustive()
    }
}

/// The answer to an event.
#[derive(Clone, Debug)]
pub struct Reply {
    updates: Vec<Update>,
    errors: Vec<FieldError>,
    aborted: bool,
}

impl Reply {
    /// The updates, in order. Each names its widget, so compare with `Update::…(..).on(id)`.
    pub fn updates(&self) -> &[Update] {
        &self.updates
    }

    /// The elements that match, in the HTML that the updates carry.
    #[track_caller]
    pub fn select(&self, css: &str) -> Vec<Element> {
        let selector = selector(css);
        let fragments = self.updates.iter().filter_map(Update::html).map(parse);
        fragments
            .flat_map(|html| Vec::from_iter(html.select(&selector).map(Element::new)))
            .collect()
    }

    /// What was wrong with the form.
    pub fn errors(&self) -> &[FieldError] {
        &self.errors
    }

    /// Whether the event was vetoed, or its form refused.
    pub fn is_aborted(&self) -> bool {
        self.aborted
    }
}

/// An element that a selector matched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    text: String,
    attributes: Vec<(String, String)>,
}

impl Element {
    fn new(element: ElementRef<'_>) -> Self {
        let attributes = element.value().attrs().map(|(name, value)| (name.into(), value.into()));
        Self { text: element.text().collect(), attributes: attributes.collect() }
    }

    /// The text within the element.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The value of one of the element's attributes.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

fn register<A: 'static>(kinds: &mut Registry<A>, node: &Node<A>) {
    (node.register)(kinds);
    node.children.iter().for_each(|child| register(kinds, child));
}

/// HTML drops the parts of a table that are outside one.
fn parse(html: &str) -> Html {
    let tag = html.strip_prefix('<').and_then(|rest| rest.split([' ', '>']).next());
    match tag {
        Some("tr" | "td" | "th" | "thead" | "tbody" | "tfoot" | "caption") => {
            Html::parse_fragment(&format!("<table>{html}</table>"))
        }
        _ => Html::parse_fragment(html),
    }
}

#[track_caller]
fn selector(css: &str) -> scraper::Selector {
    match scraper::Selector::parse(css) {
        Ok(selector) => selector,
        Err(error) => panic!("`{css}` is not a selector: {error}"),
    }
}

/// The fields that a browser would send if nothing were typed.
fn prefilled(form: ElementRef<'_>) -> Vec<(&str, String)> {
    let value = |element: ElementRef<'_>| {
        element.attr("value").map_or_else(|| element.text().collect(), str::to_owned)
    };
    let mut fields = Vec::new();
    for control in form.select(&selector(":is(input, textarea, select)[name]:not([disabled])")) {
        let name = control.attr("name").unwrap_or_default();
        match (control.value().name(), control.attr("type")) {
            ("select", _) => {
                let (all, selected) = (selector("option"), selector("option[selected]"));
                let mut chosen = Vec::from_iter(control.select(&selected));
                if chosen.is_empty() && control.attr("multiple").is_none() {
                    chosen.extend(control.select(&all).next());
                }
                fields.extend(chosen.into_iter().map(|option| (name, value(option))));
            }
            (_, Some("checkbox" | "radio")) => {
                let ticked = control.attr("checked").map(|_| control.attr("value").unwrap_or("on"));
                fields.extend(ticked.map(|value| (name, value.to_owned())));
            }
            (_, Some("file" | "submit" | "button" | "reset" | "image")) => {}
            _ => fields.push((name, value(control))),
        }
    }
    fields
}
