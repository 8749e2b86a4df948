use std::any::{TypeId, type_name};
use std::fmt;

use maud::{Markup, PreEscaped, Render};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::form::{self, FormId};
use crate::tree::{Entry, Place};
use crate::{Button, Error, Form, Link, Page, Param, Widget, WidgetId};

/// What a widget's view gets: its place on the page, and controls for its events.
///
/// A control for an event that the widget does not [`accept`](crate::Setup::accept), or a child
/// that it does not have, fails the request.
pub struct View<'a, A: 'static = ()> {
    page: &'a Page<A>,
    place: Place,
}

impl<'a, A: 'static> View<'a, A> {
    /// This widget's id.
    pub fn id(&self) -> WidgetId {
        self.entry().id
    }

    /// The application's shared state.
    pub fn app(&self) -> &'a A {
        self.page.app()
    }

    /// What middleware attached to the current request, such as the signed-in user.
    pub fn extension<T: Send + Sync + 'static>(&self) -> Option<&'a T> {
        self.page.request.extensions.get()
    }

    /// Asks this widget, then each ancestor, then the page's URL.
    pub fn param<T: DeserializeOwned>(&self, param: Param<T>) -> Option<T> {
        self.page.param(self.place, param, None)
    }

    /// The widget with this id, or this path of ids such as `"shop/basket"`, if it is a `W`.
    pub fn find<W: Widget<A>>(&self, path: impl AsRef<str>) -> Option<&'a W> {
        self.page.find(path)
    }

    /// The ids of this widget's children, in order.
    pub fn child_ids(&self) -> Vec<WidgetId> {
        self.page.tree.child_ids(self.place)
    }

    /// Renders one child.
    #[must_use]
    pub fn child(&self, id: impl AsRef<str>) -> Markup {
        let (id, tree) = (id.as_ref(), &self.page.tree);
        let child = tree.find(id).ok().filter(|&child| tree[child].parent == Some(self.place));
        let child =
            child.ok_or_else(|| Error::Misuse(format!("`{}` has no child `{id}`", self.id())));
        self.page.or_fault(child).map(|child| self.page.render(child)).unwrap_or_default()
    }

    /// Renders every child, in order.
    #[must_use]
    pub fn children(&self) -> Markup {
        PreEscaped(self.entry().children.iter().map(|&child| self.page.render(child).0).collect())
    }

    /// A button that sends `event`. It works without JavaScript, and inside another form.
    pub fn button<E: Serialize + 'static>(&self, event: &E, label: impl Render) -> Button {
        Button::new(self.page.button_form(), self.url(event), label.render())
    }

    /// A link that sends `event`. Without JavaScript it only leads to its [`href`](Link::href),
    /// since events are never sent by GET.
    pub fn link<E: Serialize + 'static>(&self, event: &E, label: impl Render) -> Link {
        Link::new(self.page.location.to_string(), self.url(event), label.render())
    }

    /// A form whose fields decode into an `E`.
    pub fn form<E: 'static>(&self) -> Form<'a> {
        let event = self.event_name::<E>();
        let id = FormId { event: event.to_owned(), key: None };
        Form::new(self.event_url(event), id, &self.entry().rejections)
    }

    /// The URL that sends `event` when it is posted to. Posted fields add to the event's.
    #[must_use]
    pub fn url<E: Serialize + 'static>(&self, event: &E) -> String {
        let mut url = self.event_url(self.event_name::<E>());
        let query = form::encode(event).map_err(|error| {
            Error::Misuse(format!("`{}` cannot be put in a URL: {error}", type_name::<E>()))
        });
        let says_something =
            |query: &String| !query.is_empty() && (query != "=" || size_of::<E>() > 0);
        if let Some(query) = self.page.or_fault(query).filter(says_something) {
            url.extend(["?", &query]);
        }
        url
    }

    /// The page's own URL with a parameter set: the bookmark for that state.
    #[must_use]
    pub fn page_url<T: Serialize>(&self, param: Param<T>, value: T) -> String {
        let location = self.page.or_fault(self.page.location.with(param, &value));
        location.map(|location| location.to_string()).unwrap_or_default()
    }

    fn event_name<E: 'static>(&self) -> &'a str {
        let accepted = self.entry().kind.accepted.iter().find(|it| it.event == TypeId::of::<E>());
        let accepted = accepted.ok_or_else(|| {
            let (id, event) = (self.id(), type_name::<E>());
            Error::Misuse(format!(
                "`{id}` has a control for `{event}`, but no `Setup::accept` for it"
            ))
        });
        self.page.or_fault(accepted).map_or("", |accepted| &accepted.name)
    }

    fn event_url(&self, event: &str) -> String {
        [&self.page.request.endpoint, self.entry().id.as_str(), event].join("/")
    }

    fn entry(&self) -> &'a Entry<A> {
        &self.page.tree[self.place]
    }
}

impl<A: 'static> fmt::Debug for View<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View").field("id", &self.page.tree[self.place].id).finish_non_exhaustive()
    }
}

impl<A: 'static> Page<A> {
    /// A widget's view within its element. Neither an id nor a tag needs escaping.
    pub(crate) fn render(&self, place: Place) -> Markup {
        let Entry { id, kind, state, .. } = &self.tree[place];
        let (id, tag) = (id.as_str(), kind.tag);
        let view = (kind.view)(&**state, &View { page: self, place }).0;
        let parts =
            ["<", tag, " id=\"", id, "\" data-seh-widget=\"", id, "\">", &view, "</", tag, ">"];
        PreEscaped(parts.concat())
    }

    /// The id of the empty form that all of this page's buttons submit.
    pub(crate) fn button_form(&self) -> String {
        ["seh-", self.request.endpoint.rsplit('/').next().unwrap_or_default()].concat()
    }
}
