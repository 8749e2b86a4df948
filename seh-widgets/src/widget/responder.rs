//! How a widget's handlers become bindings on a page's hub.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use seh::{Binder, Cx, EventIn, HandlerResult, Scope, Stage};

use super::context::EventStatus;
use crate::page::tree::Place;
use crate::{Context, Error, Page, Widget, WidgetId};

/// Binds one handler for the widget at a place.
pub(crate) type Responder<A> =
    Box<dyn Fn(&mut Scope<'_, Page<A>>, Place) -> Result<(), Error> + Send + Sync>;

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
pub(super) enum ListensAt {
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
    pub(super) fn new(responders: &'a mut Vec<Responder<A>>, listens_at: ListensAt) -> Self {
        let options = Options {
            listens_at,
            source: None,
            delegate: None,
            priority: 0,
            direct: false,
            fallback: false,
        };
        On { responders, options, widget: PhantomData }
    }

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

fn call<E: EventIn<Page<A>>, W: Widget<A>, A: 'static, R: HandlerResult>(
    handler: &impl Fn(&mut E, &mut Context<'_, W, A>) -> R,
    event: &mut E,
    cx: &mut Cx<'_, E, Page<A>>,
    place: Place,
) -> seh::Result {
    cx.world.check_access(place, Some(&cx.world.request.fields))?;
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
    let fault = &cx.world.response.fault;
    result.into_result().inspect_err(|error| fault.note_denial(&**error))?;
    Ok(fault.check_not_denied()?)
}

#[track_caller]
pub(super) fn declared_id(id: &str) -> WidgetId {
    match id.parse() {
        Ok(id) => id,
        Err(error) => panic!("{error}"),
    }
}
