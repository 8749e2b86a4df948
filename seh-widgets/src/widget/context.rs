use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use cookie::Cookie;
use maud::Markup;
use seh::{EventIn, Outcome, Scope};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::wait::wait_for;
use crate::page::cookies;
use crate::page::tree::{Entry, Place};
use crate::page::{Page, mounting};
use crate::update::Change;
use crate::{Error, FieldError, Node, Param, Update, Widget, WidgetId};

/// What a handler gets beside its event: the responding widget, which it dereferences to, and
/// the page around it.
///
/// The widget is reached through the context, and not passed as `&mut self`, so that an event
/// which it fires can come back to it.
///
/// A method that returns nothing and is given a widget that does not exist fails the request.
pub struct Context<'a, W, A: 'static = ()> {
    pub(super) scope: Scope<'a, Page<A>>,
    pub(super) place: Place,
    status: &'a mut EventStatus,
    widget: PhantomData<fn() -> W>,
}

/// The event that a handler was called for, and what the handler decided about it.
#[derive(Default)]
pub(crate) struct EventStatus {
    pub(crate) source: Option<WidgetId>,
    pub(crate) stop: bool,
    pub(crate) abort: bool,
    pub(crate) reason: Option<String>,
}

impl<'a, W: Widget<A>, A: 'static> Context<'a, W, A> {
    pub(crate) fn new(
        scope: Scope<'a, Page<A>>,
        place: Place,
        status: &'a mut EventStatus,
    ) -> Self {
        Self { scope, place, status, widget: PhantomData }
    }

    /// This widget's id.
    pub fn id(&self) -> WidgetId {
        self.entry().id
    }

    /// The widget that the event was fired on, if it was fired on one.
    pub fn source(&self) -> Option<WidgetId> {
        self.status.source
    }

    /// The ids of this widget's children, in order.
    pub fn child_ids(&self) -> Vec<WidgetId> {
        self.page().tree.child_ids(self.place)
    }

    /// The application's shared state.
    pub fn app(&self) -> &A {
        self.page().app()
    }

    /// What middleware attached to the current request, such as the signed-in user.
    pub fn extension<T: Send + Sync + 'static>(&self) -> Option<&T> {
        self.page().request.extensions.get()
    }

    /// Waits for a future, such as a database query, and gives its output. The page's other events
    /// wait meanwhile, so give slow work to [`spawn_task`](Self::spawn_task).
    ///
    /// # Panics
    ///
    /// In a `TestPage` under a single-threaded `#[tokio::test]`, where it would deadlock. Use `#[test]`
    /// or `#[tokio::test(flavor = "multi_thread")]`.
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Stock { left: u32 }
    ///
    /// impl Widget for Stock {
    ///     const KIND: &str = "stock";
    /// #   fn view(&self, _: &View) -> maud::Markup { maud::html! {} }
    ///
    ///     fn mount(cx: &mut Context<Self>) -> seh::Result {
    ///         cx.left = cx.wait_for(async { 12 });
    ///         Ok(())
    ///     }
    /// }
    ///
    /// let page = TestPage::new(Node::new("stock", Stock::default()))?;
    /// assert_eq!(page.find::<Stock>("stock").unwrap().left, 12);
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    #[track_caller]
    pub fn wait_for<F: IntoFuture>(&self, future: F) -> F::Output {
        wait_for(future.into_future())
    }

    /// Asks this widget, then each ancestor, then the page's URL, then the event's fields.
    pub fn param<T: DeserializeOwned>(&self, param: Param<T>) -> Option<T> {
        self.page().param(self.place, param, Some(&self.page().request.fields))
    }

    /// Sets a parameter for this widget and its descendants.
    pub fn set_param<T: Serialize>(&mut self, param: Param<T>, value: T) {
        if let Some(json) = self.page().or_fault(param.to_json(&value)) {
            self.scope.world.tree[self.place].params.insert(param.name().to_owned(), json);
        }
    }

    /// Sets a parameter in the page's URL, as a new entry in the browser's history.
    pub fn set_url_param<T: Serialize>(&mut self, param: Param<T>, value: T) {
        self.change_url(param, &value, true);
    }

    /// Like [`set_url_param`](Self::set_url_param), without a new entry in the history: for a
    /// search as you type, say, which Back should not step through.
    pub fn replace_url_param<T: Serialize>(&mut self, param: Param<T>, value: T) {
        self.change_url(param, &value, false);
    }

    /// Sets a cookie with the response, unless the event fails. Pass `(name, value)`, or a
    /// [`Cookie`] with attributes of your own.
    ///
    /// Unless it says otherwise, the cookie is `HttpOnly`, `SameSite=Lax`, for the path `/`, and
    /// `Secure` with [`Widgets::https`](crate::Widgets::https). Its name and value are
    /// percent-encoded. To delete one, pass `Cookie::build(name).removal()`.
    ///
    /// The request fails if the cookie is over 4 KiB, or its name starts with `seh-visitor`.
    pub fn set_cookie(&mut self, cookie: impl Into<Cookie<'static>>) {
        let page = &mut *self.scope.world;
        let cookie = cookies::with_defaults(cookie.into(), page.site.https);
        if page.or_fault(cookies::check(&cookie)).is_some() {
            page.response.cookies.push(cookie);
        }
    }

    /// The name of the control that caused a form's live event, or an element's event. If several
    /// edits were sent as one event, it is the last one's.
    pub fn changed_field(&self) -> Option<&str> {
        self.page().request.changed_field.as_deref()
    }

    /// The widget with this id, or this path of ids such as `"shop/basket"`, if it is a `V`.
    pub fn find<V: Widget<A>>(&self, path: impl AsRef<str>) -> Option<&V> {
        self.page().find(path)
    }

    /// Like [`find`](Self::find), to change the widget.
    pub fn find_mut<V: Widget<A>>(&mut self, path: impl AsRef<str>) -> Option<&mut V> {
        let tree = &mut self.scope.world.tree;
        let place = tree.find(path.as_ref()).ok()?;
        tree[place].state.downcast_mut()
    }

    /// Adds a last child, which responds to events from now on.
    ///
    /// To show it, [`render`](Self::render) this widget, or insert the child's
    /// [`markup`](Self::markup) with an update.
    ///
    /// # Errors
    ///
    /// If an id is invalid or taken, a type is not registered, the page is at its
    /// [`Limits`](crate::Limits), or a [`mount`](Widget::mount) fails. None of the node is added.
    pub fn add(&mut self, child: Node<A>) -> Result<(), Error> {
        mounting::add(&mut self.scope, Some(self.place), child)
    }

    /// Removes a widget and its descendants from the page, in the browser too. It may be this
    /// widget.
    ///
    /// # Errors
    ///
    /// If there is no such widget, or it is the root.
    pub fn remove(&mut self, path: impl AsRef<str>) -> Result<(), Error> {
        let path = path.as_ref();
        let place = self.page().tree.find(path)?;
        if place == Place::ROOT {
            return Err(Error::Misuse(format!("`{path}` is the root, which cannot be removed")));
        }
        self.scope.world.send(place, Update::remove());
        mounting::remove(&mut self.scope, place);
        Ok(())
    }

    /// Renders this widget as it is now, and sends that to replace it in the browser.
    pub fn render(&mut self) {
        self.scope.world.send_view(self.place);
    }

    /// Renders the widget with this id or path, element included, for use in an [`Update`].
    #[must_use]
    pub fn markup(&self, path: impl AsRef<str>) -> Markup {
        let page = self.page();
        let place = page.or_fault(page.tree.find(path.as_ref()));
        place.map(|place| page.render(place)).unwrap_or_default()
    }

    /// Sends an update to the browser.
    pub fn update(&mut self, update: Update) {
        self.scope.world.send(self.place, update);
    }

    /// Fires an event on this widget. It has bubbled and run its stages when this returns.
    ///
    /// # Errors
    ///
    /// If one of its handlers fails, or events nest beyond [`seh::Limits`].
    pub fn fire<E: EventIn<Page<A>>>(&mut self, event: E) -> Result<Outcome<E>, seh::Error> {
        let source = self.id();
        self.scope.fire(source, event)
    }

    /// Keeps the event from bubbling further.
    pub fn stop(&mut self) {
        self.status.stop = true;
    }

    /// Vetoes the event, so that its later stages do not run. It is no failure: what handlers
    /// have changed is stored. In a [`finish`](crate::On::finish) handler it is too late.
    pub fn abort(&mut self) {
        self.status.abort = true;
    }

    /// Like [`abort`](Self::abort), with a reason. Later handlers read it with
    /// [`reason`](Self::reason), and whoever fired the event with `outcome.reason::<String>()`.
    pub fn abort_with(&mut self, reason: impl Into<String>) {
        self.status.reason.get_or_insert_with(|| reason.into());
        self.abort();
    }

    /// The first reason that the event was vetoed with, as an [`on_abort`](crate::On::on_abort)
    /// handler may want to show.
    pub fn reason(&self) -> Option<&str> {
        self.status.reason.as_deref()
    }

    /// Finds fault with a field of the form that was sent, and [`abort`](Self::abort)s the event.
    /// The form's widget is then rendered with the error and the typed text.
    ///
    /// Call it while the event bubbles, before anything has acted on the form. An empty `field`
    /// stands for the form as a whole.
    pub fn reject(&mut self, field: impl Into<String>, message: impl Into<String>) {
        let error = FieldError::new(field.into(), message.into());
        let errors = &mut self.scope.world.response.field_errors;
        errors.retain(|earlier| earlier.field() != error.field());
        errors.push(error);
        self.abort();
    }

    /// Resets this widget's forms for `E`: forgets their errors and refused text, and discards the
    /// visitor's edits, as [`Update::reset_form`] does. Then [`render`](Self::render) the widget,
    /// and the forms show the view's own values.
    ///
    /// Call it when another event makes those edits obsolete, such as Cancel, or an edit in a
    /// linked field. The request fails if the widget does not accept `E`.
    pub fn reset_form<E: 'static>(&mut self) {
        let (id, event) = (self.id(), self.page().event_urls(self.place).name::<E>().to_owned());
        self.scope.world.tree[self.place].rejections.retain(|it| it.form.event != event);
        let mut reset = Update::reset_form();
        // Neither an id nor an event's name needs escaping. A form with a key has a query.
        reset.0.selector =
            Some(format!(r#"form[action$="/{id}/{event}"], form[action*="/{id}/{event}?"]"#));
        self.update(reset);
    }

    fn change_url<T: Serialize>(&mut self, param: Param<T>, value: &T, mut push: bool) {
        let page = &mut *self.scope.world;
        let Some(location) = page.or_fault(page.location.with(param, value)) else { return };
        // One event makes at most one history entry, however many parameters it sets.
        page.response.updates.retain(|update| {
            push |= matches!(update.0.change, Change::PushQuery(_));
            !matches!(update.0.change, Change::PushQuery(_) | Change::ReplaceQuery(_))
        });
        let change = if push { Change::PushQuery } else { Change::ReplaceQuery };
        page.send(self.place, Update::new(change(location.query.clone())));
        page.location = location;
    }

    fn page(&self) -> &Page<A> {
        self.scope.world
    }

    fn entry(&self) -> &Entry<A> {
        &self.page().tree[self.place]
    }
}

impl<W: Widget<A>, A: 'static> Deref for Context<'_, W, A> {
    type Target = W;

    fn deref(&self) -> &W {
        self.entry().state.downcast_ref().expect("a context has its widget's type")
    }
}

impl<W: Widget<A>, A: 'static> DerefMut for Context<'_, W, A> {
    fn deref_mut(&mut self) -> &mut W {
        let state = &mut self.scope.world.tree[self.place].state;
        state.downcast_mut().expect("a context has its widget's type")
    }
}

impl<W: Widget<A>, A: 'static> fmt::Debug for Context<'_, W, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (id, source) = (self.id(), self.source());
        f.debug_struct("Context").field("id", &id).field("source", &source).finish_non_exhaustive()
    }
}
