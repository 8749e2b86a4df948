use std::fmt;

use maud::{Markup, PreEscaped, Render};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::wait::wait_for;
use crate::controls::EventUrls;
use crate::form::Fields;
use crate::page::tree::{Entry, Place};
use crate::{Button, Error, Form, Link, LiveElement, Page, Param, Widget, WidgetId};

/// What a widget's view gets: its place on the page, and controls for its events.
///
/// A control for an event that the widget does not [`accept`](crate::Setup::accept), or a child
/// that it does not have, fails the request.
pub struct View<'a, A: 'static = ()> {
    page: &'a Page<A>,
    place: Place,
    /// The event's fields, in an access check that guards a handler.
    fields: Option<&'a Fields>,
}

impl<'a, A: 'static> View<'a, A> {
    pub(crate) fn new(page: &'a Page<A>, place: Place, fields: Option<&'a Fields>) -> Self {
        Self { page, place, fields }
    }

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

    /// Waits for a future, such as a database query, and gives its output. A view runs at each
    /// render, so it should wait only briefly.
    ///
    /// # Panics
    ///
    /// As [`Context::wait_for`](crate::Context::wait_for) does.
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Stock;
    ///
    /// impl Widget for Stock {
    ///     const KIND: &str = "stock";
    ///
    ///     fn view(&self, view: &View) -> maud::Markup {
    ///         maud::html! { (view.wait_for(async { 12 })) " left" }
    ///     }
    /// }
    ///
    /// assert_eq!(TestPage::new(Node::new("stock", Stock))?.text("#stock"), "12 left");
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    #[track_caller]
    pub fn wait_for<F: IntoFuture>(&self, future: F) -> F::Output {
        wait_for(future.into_future())
    }

    /// Stands in for `?`, which a view cannot use. An error gives `None`, and fails the request as a
    /// handler's error would. The view's markup is then never sent.
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Stock;
    ///
    /// impl Widget for Stock {
    ///     const KIND: &str = "stock";
    ///
    ///     fn view(&self, view: &View) -> maud::Markup {
    ///         let left = view.or_fail("many".parse::<u32>()).unwrap_or_default();
    ///         maud::html! { (left) " left" }
    ///     }
    /// }
    ///
    /// let failure = TestPage::new(Node::new("stock", Stock)).unwrap_err();
    /// assert!(matches!(failure, seh_widgets::Error::Handler(_)));
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    pub fn or_fail<T, E>(&self, result: Result<T, E>) -> Option<T>
    where
        E: Into<Box<dyn std::error::Error + Send + Sync>>,
    {
        self.page.or_fault(result.map_err(|error| Error::from_handler(error.into())))
    }

    /// Asks this widget, then each ancestor, then the page's URL.
    pub fn param<T: DeserializeOwned>(&self, param: Param<T>) -> Option<T> {
        self.page.param(self.place, param, self.fields)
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
        self.page.or_fault(child).map(|child| self.page.render_child(child)).unwrap_or_default()
    }

    /// Renders every child, in order.
    #[must_use]
    pub fn children(&self) -> Markup {
        PreEscaped(
            self.entry().children.iter().map(|&child| self.page.render_child(child).0).collect(),
        )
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
        Form::new::<E>(self.urls(), &self.entry().rejections)
    }

    /// Lets the first element of `markup` send events: on a change, a blur, a double click or a
    /// key, at an interval, or when a topic is published.
    pub fn element(&self, markup: impl Render) -> LiveElement<'a> {
        LiveElement::new(self.urls(), markup.render())
    }

    /// The URL that sends `event` when it is posted to. Posted fields add to the event's.
    #[must_use]
    pub fn url<E: Serialize + 'static>(&self, event: &E) -> String {
        self.urls().carrying(event)
    }

    /// The page's own URL with a parameter set: the bookmark for that state.
    #[must_use]
    pub fn page_url<T: Serialize>(&self, param: Param<T>, value: T) -> String {
        let location = self.page.or_fault(self.page.location.with(param, &value));
        location.map(|location| location.to_string()).unwrap_or_default()
    }

    fn urls(&self) -> EventUrls<'a> {
        self.page.event_urls(self.place)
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
