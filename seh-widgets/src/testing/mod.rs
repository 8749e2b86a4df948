//! Tests widgets without a server or a browser. Needs the `testing` feature.
//!
//! A [`TestPage`] stores and revives its widgets around every event, as a server does.

mod edits;
mod html;
mod live;
mod push;
mod reply;
mod requests;
mod unrendered;

use std::collections::VecDeque;
use std::sync::Arc;
use std::{fmt, mem};

use axum::http::Extensions;
use scraper::{ElementRef, Html};
use seh::EventIn;
use serde::Serialize;

use self::edits::{Cause, Edits};
use self::html::{is_submit_button, is_tickable, owning_form, parse, selector};
use self::push::Recorder;
pub use self::reply::{Element, Reply};
use crate::controls::attributes;
use crate::form::{self, Fields, Value};
use crate::page::Request;
use crate::page::format::TaskId;
use crate::page::location::Location;
use crate::page::run::{self, PageResult};
use crate::page::site::Site;
use crate::page::trigger;
use crate::push::task::NewTask;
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
    /// Who opened the page.
    owner: Option<String>,
    /// The tasks that wait for [`run_tasks`](Self::run_tasks).
    tasks: Vec<NewTask>,
    /// The finished tasks whose results have not been fired yet.
    results: VecDeque<TaskId>,
    published: Arc<Recorder>,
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

    /// Like [`open`](Self::open), with what middleware would attach to every request, such as the
    /// signed-in user. [`set_extension`](Self::set_extension) has an example.
    pub fn open_with(
        widgets: Widgets<A>,
        url: &str,
        extensions: Extensions,
        root: Node<A>,
    ) -> Result<Self, Error> {
        let mut site = widgets.site;
        register(&mut site.kinds, &root);
        let (site, published) = (Arc::new(site), Arc::<Recorder>::default());
        site.publisher.set_broker(Arc::clone(&published));
        let owner = (site.owner)(&extensions);
        let request = Request::new(ENDPOINT.into(), extensions, site.publisher.news().mark());
        let PageResult { mut page, state, output } =
            run::open(&site, request.clone(), Location::new(url), root)?;
        let tasks = mem::take(&mut page.response.push.new_tasks);
        let (html, (edits, history, results)) = (output.0, Default::default());
        Ok(Self {
            site,
            request,
            page,
            state,
            html,
            edits,
            history,
            owner,
            tasks,
            results,
            published,
        })
    }

    /// Changes what middleware attaches to later requests, as when another user signs in or one loses a
    /// permission. The page looks as before until its next event. If that has another
    /// [`owner`](Widgets::owner), it fails with [`Error::Expired`].
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// use seh_widgets::{Denied, Error};
    ///
    /// #[derive(Clone)]
    /// struct User { is_admin: bool }
    ///
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Salaries;
    ///
    /// impl Widget for Salaries {
    ///     const KIND: &str = "salaries";
    /// #   fn view(&self, _: &View) -> maud::Markup { maud::html! {} }
    ///
    ///     fn check_access(&self, view: &View) -> Result<(), Denied> {
    ///         let is_admin = view.extension::<User>().is_some_and(|user| user.is_admin);
    ///         if is_admin { Ok(()) } else { Err(Denied::not_found()) }
    ///     }
    /// }
    ///
    /// let mut request = axum::http::Extensions::new();
    /// request.insert(User { is_admin: true });
    /// let mut page = TestPage::open_with(Widgets::new(), "/", request, Node::new("salaries", Salaries))?;
    ///
    /// page.set_extension(User { is_admin: false });
    /// assert!(matches!(page.navigate("year=2026"), Err(Error::Denied(_))));
    /// page.set_extension(User { is_admin: true });
    /// assert!(page.navigate("year=2026").is_ok());
    /// page.remove_extension::<User>();
    /// assert!(matches!(page.navigate("year=2027"), Err(Error::Denied(_))));
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    pub fn set_extension<T: Clone + Send + Sync + 'static>(&mut self, value: T) {
        self.request.extensions.insert(value);
    }

    /// Undoes [`set_extension`](Self::set_extension), as when the user signs out.
    pub fn remove_extension<T: Send + Sync + 'static>(&mut self) {
        self.request.extensions.remove::<T>();
    }

    /// The whole page, rendered from its current state. What the browser was sent to get there is
    /// in each [`Reply`]. A widget that the visitor may no longer see looks as it last did.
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
        self.post(path.as_ref(), &event_name::<E>(), &query, Fields::default(), &Cause::Visitor)
    }

    /// Fires `event` on a widget as one of its handlers would.
    pub fn fire<E: EventIn<Page<A>>>(
        &mut self,
        path: impl AsRef<str>,
        event: E,
    ) -> Result<Reply, Error> {
        self.act(&Cause::Visitor, |scope| {
            let place = scope.world.tree.find(path.as_ref())?;
            scope.world.check_access(place, None)?;
            let source = scope.world.tree[place].id;
            scope.world.response.aborted = scope.fire(source, event)?.is_aborted();
            Ok(())
        })
    }

    /// Clicks the first match, which must be an enabled [`Button`](crate::Button), a
    /// [`Link`](crate::Link), a form's submit button, a checkbox or a radio button. A submit button
    /// sends its form, with its own name and value. The last two send what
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
        if let Some(form) = owning_form(control).filter(|_| is_submit_button(control)) {
            let own =
                control.attr("name").map(|name| (name, control.attr("value").unwrap_or_default()));
            let mut texts = self.edits.fields(form);
            texts.extend(own.map(|(name, value)| (name, value.to_owned())));
            return self.send_form(css, form, url.or(form.attr("action")), self.fields(texts)?);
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
        self.send_form(css, form, form.attr("action"), fields)
    }

    /// Changes the URL's query, as Back and Forward do.
    pub fn navigate(&mut self, query: &str) -> Result<Reply, Error> {
        self.act(&Cause::Visitor, |scope| {
            trigger::navigate(scope, query.trim_start_matches('?').to_owned())
        })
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

    #[track_caller]
    fn send_form(
        &mut self,
        css: &str,
        form: ElementRef<'_>,
        url: Option<&str>,
        fields: Fields,
    ) -> Result<Reply, Error> {
        let cause = Cause::Submit(form.attr("action").map(Into::into));
        let reply = self.post_for(&cause, css, url, fields)?;
        if reply.errors.is_empty() {
            self.edits.accepted(form, &reply, form.attr(attributes::CLEAR).is_some());
        }
        Ok(reply)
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
