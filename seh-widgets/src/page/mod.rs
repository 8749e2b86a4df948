//! The world in which widgets' events are fired.

pub(crate) mod cookies;
pub(crate) mod format;
pub(crate) mod location;
pub(crate) mod site;
pub(crate) mod tree;
pub(crate) mod trigger;

use std::fmt;
use std::sync::Arc;

use axum::http::Extensions;
use cookie::Cookie;
use seh::{Scope, World};
use serde::de::DeserializeOwned;

use crate::error::Fault;
use crate::form::Fields;
use crate::page::location::Location;
use crate::page::site::Site;
use crate::page::tree::{Entry, Place, Tree};
use crate::update::Change;
use crate::{Error, FieldError, Node, Param, Update, Widget, WidgetId};

/// One live page: the [`seh::World`] of its widgets, in which each has its parent.
///
/// Name it where an event has guards: `#[event(world = Page<App>, ..)]`. Widgets themselves work
/// through a [`Context`](crate::Context) or a [`View`](crate::View).
pub struct Page<A: 'static = ()> {
    pub(crate) site: Arc<Site<A>>,
    pub(crate) request: Request,
    pub(crate) location: Location,
    pub(crate) tree: Tree<A>,
    /// What the browser sent with the current event.
    pub(crate) fields: Fields,
    pub(crate) changed_field: Option<String>,
    pub(crate) field_errors: Vec<FieldError>,
    pub(crate) updates: Vec<Update>,
    pub(crate) cookies: Vec<Cookie<'static>>,
    /// Set while a restarted widget mounts again, and so adds children that it still has.
    pub(crate) restarting: bool,
    pub(crate) fault: Fault,
}

/// What a page knows of the request that it is serving.
#[derive(Clone)]
pub(crate) struct Request {
    /// The URL under which this page's events are posted.
    pub(crate) endpoint: String,
    pub(crate) extensions: Extensions,
}

/// The event that every widget gets when the URL's query changes under a live page, as it does
/// on Back and Forward. The whole page is rendered afterwards.
///
/// A view that reads its parameters follows the URL without it.
#[derive(Debug, seh::Event)]
#[non_exhaustive]
pub struct Navigated;

impl<A: 'static> World for Page<A> {
    type Target = WidgetId;

    fn parent(&self, of: WidgetId) -> Option<WidgetId> {
        self.tree.parent_id(of)
    }
}

impl<A: 'static> Page<A> {
    pub(crate) fn new(site: Arc<Site<A>>, request: Request, location: Location) -> Self {
        Self {
            site,
            request,
            location,
            tree: Tree::new(),
            fields: Fields::default(),
            changed_field: None,
            field_errors: Vec::new(),
            updates: Vec::new(),
            cookies: Vec::new(),
            restarting: false,
            fault: Fault::default(),
        }
    }

    /// The application's shared state.
    pub fn app(&self) -> &A {
        &self.site.app
    }

    /// The widget with this id or path, if it is a `W`.
    pub fn find<W: Widget<A>>(&self, path: impl AsRef<str>) -> Option<&W> {
        self.tree[self.tree.find(path.as_ref()).ok()?].state.downcast_ref()
    }

    pub(crate) fn param<T: DeserializeOwned>(
        &self,
        place: Place,
        param: Param<T>,
        fields: Option<&Fields>,
    ) -> Option<T> {
        match self.tree.lineage(place).find_map(|entry| entry.params.get(param.name())) {
            // A value of another type ends the search too, or the visitor could supply this one.
            Some(value) => T::deserialize(value).ok(),
            None => self
                .location
                .get(param.name(), &self.site.limits)
                .or_else(|| fields?.get(param.name())),
        }
    }

    pub(crate) fn send(&mut self, sender: Place, mut update: Update) {
        let receiver = update.widget().map_or(Ok(sender), |path| self.tree.find(path));
        if let Some(receiver) = self.or_fault(update.0.change.check().and(receiver)) {
            update.0.widget = Some(self.tree[receiver].id.into());
            self.updates.push(update);
        }
    }

    pub(crate) fn send_view(&mut self, place: Place) {
        if !self.tree[place].removed {
            self.send(place, Update::new(Change::Replace(self.render(place).0)));
        }
    }

    pub(crate) fn or_fault<T>(&self, result: Result<T, Error>) -> Option<T> {
        self.fault.note(result)
    }
}

impl<A: 'static> fmt::Debug for Page<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widgets: Vec<_> = self.tree.iter().map(|entry| entry.id).collect();
        f.debug_struct("Page").field("widgets", &widgets).finish_non_exhaustive()
    }
}

/// Puts a node and its descendants on the page, or none of them.
pub(crate) fn add<A: 'static>(
    scope: &mut Scope<'_, Page<A>>,
    parent: Option<Place>,
    node: Node<A>,
) -> Result<(), Error> {
    let page = &mut *scope.world;
    let id: WidgetId = node.id.parse()?;
    if page.restarting && page.tree.by_id(id).is_some_and(|kept| page.tree[kept].parent == parent) {
        return Ok(());
    }
    let kind = page.site.kinds.by_type(node.widget_type());
    let kind = kind.ok_or(Error::Unregistered(node.type_name))?;
    page.tree.check_room(parent, &page.site.limits)?;
    let place = page.tree.insert(parent, Entry::new(id, kind, node.state, node.params?))?;

    bind(scope, place)
        .and_then(|()| mount(scope, place))
        .and_then(|()| {
            node.children.into_iter().try_for_each(|child| add(scope, Some(place), child))
        })
        .inspect_err(|_| remove(scope, place))
}

pub(crate) fn bind<A: 'static>(scope: &mut Scope<'_, Page<A>>, place: Place) -> Result<(), Error> {
    let kind = Arc::clone(&scope.world.tree[place].kind);
    kind.responders.iter().try_for_each(|bind| bind(scope, place))
}

pub(crate) fn mount<A: 'static>(scope: &mut Scope<'_, Page<A>>, place: Place) -> Result<(), Error> {
    let mount = scope.world.tree[place].kind.mount;
    mount(scope.scope(), place).map_err(Error::from_handler)
}

pub(crate) fn remove<A: 'static>(scope: &mut Scope<'_, Page<A>>, place: Place) {
    for id in scope.world.tree.remove(place) {
        scope.remove(id);
    }
}
