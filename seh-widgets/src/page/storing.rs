//! Turns a live page into its stored [`format`](super::format), and back.

use std::borrow::Cow;
use std::sync::Arc;

use seh::Scope;

use super::format::{StoredPage, StoredWidget};
use super::site::Site;
use super::tree::{Entry, Place};
use super::{Request, mounting};
use crate::{Error, Limit, Page, WidgetId};

pub(crate) fn save<A: 'static>(page: &Page<A>) -> Result<Vec<u8>, Error> {
    let widgets = page.tree.iter().map(|entry| {
        let state = (entry.kind.save)(&*entry.state).map_err(|error| {
            Error::Misuse(format!("the state of `{}` cannot be stored: {error}", entry.id))
        })?;
        Ok(StoredWidget {
            id: entry.id.as_str(),
            parent: entry.parent.map(|parent| page.tree[parent].id.as_str()),
            kind: entry.kind.name.into(),
            state,
            params: Cow::Borrowed(&entry.params),
            rejected: Cow::Borrowed(&entry.rejections),
            topics: Cow::Borrowed(&entry.topics),
            tasks: Cow::Borrowed(&entry.tasks),
        })
    });
    let widgets = widgets.collect::<Result<_, Error>>()?;
    let bytes = StoredPage::new(&page.location, widgets).to_bytes();
    page.site.limits.check(Limit::StateBytes, bytes.len())?;
    Ok(bytes)
}

/// What remains to be done to a loaded page, once it has a hub.
#[derive(Default)]
pub(crate) struct Revival {
    loaded: Vec<Place>,
    restarted: Vec<Place>,
    /// The widgets that lost a child whose kind no longer exists.
    lost_a_child: Vec<Place>,
}

pub(crate) fn load<A: 'static>(
    site: &Arc<Site<A>>,
    request: Request,
    bytes: &[u8],
) -> Result<(Page<A>, Revival), Error> {
    let stored = StoredPage::parse(bytes)?;
    let mut page = Page::new(Arc::clone(site), request, stored.url.into_owned());
    let mut revival = Revival::default();
    for widget in stored.widgets {
        let id: WidgetId = widget.id.parse()?;
        let Ok(parent) = widget.parent.map(|parent| page.tree.find(parent)).transpose() else {
            continue;
        };
        let Some(kind) = site.kinds.by_name(&widget.kind) else {
            tracing::warn!("dropping the widget `{id}`: its kind `{}` is gone", widget.kind);
            revival.lost_a_child.push(parent.ok_or(Error::Expired)?);
            continue;
        };
        let state = (kind.load)(&widget.state).inspect_err(|error| {
            tracing::warn!("restarting the widget `{id}`: its state no longer fits: {error}");
        });
        let restarts = state.is_err();
        let state = state.unwrap_or_else(|_| (kind.default)());
        let mut entry = Entry::new(id, kind, state, widget.params.into_owned());
        entry.rejections = widget.rejected.into_owned();
        entry.topics = widget.topics.into_owned();
        entry.tasks = widget.tasks.into_owned();
        let place = page.tree.insert(parent, entry)?;
        revival.loaded.push(place);
        revival.restarted.extend(restarts.then_some(place));
    }
    if revival.loaded.is_empty() {
        return Err(Error::Expired);
    }
    Ok((page, revival))
}

impl Revival {
    /// Binds every widget, mounts the restarted ones, and shows the browser what changed.
    pub(crate) fn finish<A: 'static>(self, scope: &mut Scope<'_, Page<A>>) -> Result<(), Error> {
        self.loaded.iter().try_for_each(|&place| mounting::bind(scope, place))?;
        scope.world.restarting = true;
        self.restarted.iter().try_for_each(|&place| mounting::mount(scope, place))?;
        scope.world.restarting = false;
        for place in self.restarted.into_iter().chain(self.lost_a_child) {
            scope.world.send_view(place);
        }
        Ok(())
    }
}
