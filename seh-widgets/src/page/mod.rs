//! The world in which widgets' events are fired.

mod access;
pub(crate) mod cookies;
pub(crate) mod format;
pub(crate) mod location;
pub(crate) mod mounting;
pub(crate) mod render;
mod request;
mod response;
pub(crate) mod run;
pub(crate) mod site;
pub(crate) mod storing;
pub(crate) mod tasks;
pub(crate) mod topics;
pub(crate) mod tree;
pub(crate) mod trigger;

use std::fmt;
use std::sync::Arc;

use seh::World;
use serde::de::DeserializeOwned;

use self::location::Location;
pub(crate) use self::request::Request;
pub(crate) use self::response::{PushEffects, Response};
use self::site::Site;
use self::tree::{Place, Tree};
use crate::form::Fields;
use crate::update::Change;
use crate::{Error, Param, Update, Widget, WidgetId};

/// One live page: the [`seh::World`] of its widgets, in which each has its parent.
///
/// Name it where an event has guards: `#[event(world = Page<App>, ..)]`. Widgets themselves work
/// through a [`Context`](crate::Context) or a [`View`](crate::View).
pub struct Page<A: 'static = ()> {
    pub(crate) site: Arc<Site<A>>,
    /// Stored between requests, as is the tree.
    pub(crate) location: Location,
    pub(crate) tree: Tree<A>,
    pub(crate) request: Request,
    pub(crate) response: Response,
    /// Set while a restarted widget mounts again, and so adds children that it still has.
    pub(crate) restarting: bool,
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
        let (tree, response) = (Tree::new(), Response::default());
        Self { site, location, tree, request, response, restarting: false }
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
        // A value of another type ends the search too, or the visitor could supply this one.
        for entry in self.tree.lineage(place) {
            if let Some(value) = entry.params.get(param.name()) {
                return T::deserialize(value).ok();
            }
            if let Some(text) = (entry.kind.param_for)(&*entry.state, param.name()) {
                return Fields::decode_text(text);
            }
        }
        self.location.get(param.name(), &self.site.limits).or_else(|| fields?.get(param.name()))
    }

    pub(crate) fn send(&mut self, sender: Place, mut update: Update) {
        let receiver = update.widget().map_or(Ok(sender), |path| self.tree.find(path));
        if let Some(receiver) = self.or_fault(update.0.change.check().and(receiver)) {
            update.0.widget = Some(self.tree[receiver].id.into());
            self.response.updates.push(update);
        }
    }

    pub(crate) fn send_view(&mut self, place: Place) {
        if !self.tree[place].removed {
            self.send(place, Update::new(Change::Replace(self.render(place).0)));
        }
    }

    /// Whether the page has a topic or a task, and so needs a stream.
    pub(crate) fn listens(&self) -> bool {
        self.tree.iter().any(|entry| !entry.topics.is_empty() || !entry.tasks.is_empty())
    }

    pub(crate) fn or_fault<T>(&self, result: Result<T, Error>) -> Option<T> {
        self.response.fault.note(result)
    }
}

impl<A: 'static> fmt::Debug for Page<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widgets: Vec<_> = self.tree.iter().map(|entry| entry.id).collect();
        f.debug_struct("Page").field("widgets", &widgets).finish_non_exhaustive()
    }
}
