//! What a widget type accepts and responds to, and how that becomes bindings on a page's hub.

use std::any::{TypeId, type_name};
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use seh::{Binder, Cx, EventIn, HandlerResult, Scope, Stage};
use serde::de::DeserializeOwned;

use crate::page::tree::Place;
use crate::widget::context::EventStatus;
use crate::widget::kind::Registry;
use crate::{Context, Error, Invalid, Page, Widget, WidgetId, form};

/// Collects a widget type's declarations, in [`Widget::setup`].
///
/// A set of responders that several widgets share is a function that is generic over `W`.
pub struct Setup<W, A: 'static = ()> {
    pub(crate) accepted: Vec<Accepted<A>>,
    pub(crate) responders: Vec<Responder<A>>,
    pub(crate) registrations: Vec<fn(&mut Registry<A>)>,
    widget: PhantomData<fn() -> W>,
}

/// An event that the browser may send.
pub(crate) struct Accepted<A: 'static> {
    pub(crate) event: TypeId,
    pub(crate) name: String,
    pub(crate) fire: Fire<A>,
}

/// Decodes the page's fields and fires the result on a widget. Returns whether it was aborted.
type Fire<A> = fn(&mut Scope<'_, Page<A>>, WidgetId) -> Result<bool, Error>;

/// Binds one handler for the widget at a place.
pub(crate) type Responder<A> =
    Box<dyn Fn(&mut Scope<'_, Page<A>>, Place) -> Result<(), Error> + Send + Sync>;

impl<W: Widget<A>, A: 'static> Setup<W, A> {
    pub(crate) fn new() -> Self {
        let (accepted, responders, registrations) = Default::default();
        Self { accepted, responders, registrations, widget: PhantomData }
    }

    /// Lets the browser fire `E` on this widget, with any field values that it likes. Every other
    /// event is refused. In URLs the event has its type's name, without the module.
    ///
    /// # Panics
    ///
    /// If the widget accepts another event of that name.
    pub fn accept<E: EventIn<Page<A>> + DeserializeOwned>(&mut self) {
        let (event, name) = (TypeId::of::<E>(), event_name::<E>());
        match self.accepted.iter().find(|accepted| accepted.name == name) {
            None => self.accepted.push(Accepted { event, name, fire: fire::<E, A> }),
            Some(earlier) => assert!(
                earlier.event == event,
                "`{}` accepts two events named `{name}`",
                type_name::<W>()
            ),
        }
    }

    /// Registers a type that this widget adds as a child, wherever this type is registered.
    pub fn register<Child: Widget<A>>(&mut self) {
        self.registrations.push(Registry::add::<Child>);
    }

    /// Responds to events that reach this widget: its own, and those of its descendants.
    pub fn on(&mut self) -> On<'_, W, A> {
        self.listen(ListensAt::Own)
    }

    /// Responds to events that reach the parent, and so to those of siblings. The root listens
    /// at itself.
    pub fn on_parent(&mut self) -> On<'_, W, A> {
        self.listen(ListensAt::Parent)
    }

    /// Responds to events that reach the root.
    pub fn on_root(&mut self) -> On<'_, W, A> {
        self.listen(ListensAt::Root)
    }

    /// Responds to events that reach the ancestor with this id. Without one, the widget cannot be
    /// added to a page.
    ///
    /// # Panics
    ///
    /// If `id` is not a valid [`WidgetId`].
    #[track_caller]
    pub fn on_ancestor(&mut self, id: &str) -> On<'_, W, A> {
        self.listen(ListensAt::Ancestor(declared_id(id)))
    }

    fn listen(&mut self, listens_at: ListensAt) -> On<'_, W, A> {
        let options = Options {
            listens_at,
            source: None,
            delegate: None,
            priority: 0,
            direct: false,
            fallback: false,
        };
        On { responders: &mut self.responders, options, widget: PhantomData }
    }
}

impl<W, A: 'static> fmt::Debug for Setup<W, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let accepted: Vec<_> = self.accepted.iter().map(|accepted| &accepted.name).collect();
        f.debug_struct("Setup").field("accepted", &accepted).finish_non_exhaustive()
    }
}

/// Builds one responder, as `Hub::on` builds a binding. `W` is the widget that responds.
///
/// A handler returns `()` or [`seh::Result`]. It runs on a thread that may block.
#[must_use = "end with `bind`, `at`, `start`, `finish` or `on_abort`"]
pub struct On<'a, W, A: 'static = ()> {
    responders: &'a mut Vec<Responder<A>>,
    options: Options,
    widget: PhantomData<fn() -> W>,
}

#[derive(Clone, Copy, Debug)]
struct Options {
    listens_at: ListensAt,
    source: Option<WidgetId>,
    delegate: Option<WidgetId>,
    priority: i32,
    direct: bool,
    fallback: bool,
}

/// Where a responder listens.
#[derive(Clone, Copy, Debug)]
enum ListensAt {
    Own,
    Parent,
    Root,
    Ancestor(WidgetId),
}

/// Adds a responder that ends seh's builder with the method `$end`.
macro_rules! respond {
    ($on:ident, $handler:ident, $end:ident($($stage:ident)?)) => {{
        let (options, handler) = ($on.options, Arc::new($handler));
        $on.responders.push(Box::new(move |scope, place| {
            let handler = Arc::clone(&handler);
            options
                .builder(scope, place)?
                .only_if(move |_: &E, page| options.responder::<W, A>(page, place).is_some())
                .$end($($stage,)? move |event: &mut E, cx: &mut Cx<'_, E, Page<A>>| {
                    let place = options.responder::<W, A>(cx.world, place);
                    call(&*handler, event, cx, place.expect("`only_if` has just found it"))
                });
            Ok(())
        }));
    }};
}

impl<'a, W: Widget<A>, A: 'static> On<'a, W, A> {
    /// Only for events fired on the widget with this id.
    ///
    /// # Panics
    ///
    /// If `id` is not a valid [`WidgetId`].
    #[track_caller]
    pub fn from(mut self, id: &str) -> Self {
        self.options.source = Some(declared_id(id));
        self
    }

    /// Only for events fired on the widget where this listens, not those that bubble up to it.
    pub fn direct(mut self) -> Self {
        self.options.direct = true;
        self
    }

    /// Only if no other responder that listens at the same widget took the event.
    pub fn fallback(mut self) -> Self {
        self.options.fallback = true;
        self
    }

    /// Higher runs first; the default is 0.
    pub fn priority(mut self, priority: i32) -> Self {
        self.options.priority = priority;
        self
    }

    /// Has the widget with this id respond instead. The event fails if there is no such `V`.
    ///
    /// # Panics
    ///
    /// If `id` is not a valid [`WidgetId`].
    #[track_caller]
    pub fn handled_by<V: Widget<A>>(self, id: &str) -> On<'a, V, A> {
        let options = Options { delegate: Some(declared_id(id)), ..self.options };
        On { responders: self.responders, options, widget: PhantomData }
    }

    /// Calls `handler` as the event bubbles past.
    pub fn bind<E: EventIn<Page<A>>, R: HandlerResult>(
        self,
        handler: impl Fn(&mut E, &mut Context<'_, W, A>) -> R + Send + Sync + 'static,
    ) {
        respond!(self, handler, bind());
    }

    /// Calls `handler` in one of the event's stages: after it has bubbled, unless it was vetoed.
    pub fn at<E: EventIn<Page<A>>, R: HandlerResult>(
        self,
        stage: impl Stage<E> + Send + Sync,
        handler: impl Fn(&mut E, &mut Context<'_, W, A>) -> R + Send + Sync + 'static,
    ) {
        respond!(self, handler, at(stage));
    }

    /// Calls `handler` before the event's stages, unless it was vetoed while bubbling.
    pub fn start<E: EventIn<Page<A>>, R: HandlerResult>(
        self,
        handler: impl Fn(&mut E, &mut Context<'_, W, A>) -> R + Send + Sync + 'static,
    ) {
        respond!(self, handler, start());
    }

    /// Calls `handler` after the event's stages, unless it was vetoed.
    pub fn finish<E: EventIn<Page<A>>, R: HandlerResult>(
        self,
        handler: impl Fn(&mut E, &mut Context<'_, W, A>) -> R + Send + Sync + 'static,
    ) {
        respond!(self, handler, finish());
    }

    /// Calls `handler` if the event was vetoed.
    pub fn on_abort<E: EventIn<Page<A>>, R: HandlerResult>(
        self,
        handler: impl Fn(&mut E, &mut Context<'_, W, A>) -> R + Send + Sync + 'static,
    ) {
        respond!(self, handler, on_abort());
    }
}

impl<W, A: 'static> fmt::Debug for On<'_, W, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("On").field(&self.options).finish()
    }
}

impl Options {
    fn builder<'a, A: 'static>(
        self,
        scope: &'a mut Scope<'_, Page<A>>,
        place: Place,
    ) -> Result<Binder<'a, Page<A>>, Error> {
        let owner = scope.world.tree[place].id;
        let ancestors = || scope.world.tree.lineage(place).skip(1).map(|entry| entry.id);
        let target = match self.listens_at {
            ListensAt::Own => owner,
            ListensAt::Parent => ancestors().next().unwrap_or(owner),
            ListensAt::Root => ancestors().last().unwrap_or(owner),
            ListensAt::Ancestor(id) => {
                ancestors().find(|&ancestor| ancestor == id).ok_or_else(|| {
                    Error::Misuse(format!("`{owner}` listens at `{id}`, which is not its ancestor"))
                })?
            }
        };
        let mut builder = scope.on(target).owned_by(owner).priority(self.priority);
        if let Some(source) = self.source {
            builder = builder.from(source);
        }
        if self.direct {
            builder = builder.direct();
        }
        Ok(if self.fallback { builder.fallback() } else { builder })
    }

    /// The widget that responds for the one at `owner`.
    fn responder<W: Widget<A>, A: 'static>(self, page: &Page<A>, owner: Place) -> Option<Place> {
        let Some(id) = self.delegate else { return Some(owner) };
        let place = page.tree.by_id(id).filter(|&place| page.tree[place].state.is::<W>());
        page.or_fault(place.ok_or_else(|| Error::NoSuchWidget(id.to_string())))
    }
}

fn call<E: EventIn<Page<A>>, W: Widget<A>, A: 'static, R>(
    handler: &impl Fn(&mut E, &mut Context<'_, W, A>) -> R,
    event: &mut E,
    cx: &mut Cx<'_, E, Page<A>>,
    place: Place,
) -> R {
    let reason = cx.reason::<String>().cloned();
    let mut status = EventStatus { source: cx.source(), reason, ..EventStatus::default() };
    let result = handler(event, &mut Context::new(cx.scope(), place, &mut status));
    match status.reason {
        _ if !status.abort => {}
        Some(reason) => cx.abort_with(reason),
        None => cx.abort(),
    }
    if status.stop {
        cx.stop();
    }
    result
}

fn fire<E: EventIn<Page<A>> + DeserializeOwned, A: 'static>(
    scope: &mut Scope<'_, Page<A>>,
    source: WidgetId,
) -> Result<bool, Error> {
    match form::decode::<E>(&scope.world.request.fields)? {
        Ok(event) => Ok(scope.fire(source, event)?.is_aborted()),
        Err(errors) => {
            scope.world.response.field_errors.clone_from(&errors);
            let typed = scope.world.request.fields.clone();
            scope.fire(source, Invalid::<E>::new(errors, typed))?;
            Ok(true)
        }
    }
}

/// `app::Changed<app::Hp>` becomes `Changed-Hp`.
pub(crate) fn event_name<E>() -> String {
    let paths = type_name::<E>().split(|c: char| !(c.is_alphanumeric() || matches!(c, '_' | ':')));
    let names = paths.filter_map(|path| path.rsplit(':').next()).filter(|name| !name.is_empty());
    form::escape(&Vec::from_iter(names).join("-")).to_string()
}

#[track_caller]
fn declared_id(id: &str) -> WidgetId {
    match id.parse() {
        Ok(id) => id,
        Err(error) => panic!("{error}"),
    }
}
