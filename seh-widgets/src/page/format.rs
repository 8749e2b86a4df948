//! The stored form of a page: JSON, with its widgets in a flat list.

use std::borrow::Cow;
use std::sync::Arc;

use seh::Scope;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::form::Rejection;
use crate::page::location::Location;
use crate::page::site::Site;
use crate::page::tree::{Entry, Params, Place};
use crate::page::{self, Request};
use crate::{Error, Limit, Page, WidgetId};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct StoredPage<'a> {
    version: u32,
    url: Cow<'a, Location>,
    /// Parents come before their children, and siblings are in order.
    #[serde(borrow)]
    widgets: Vec<StoredWidget<'a>>,
}

#[derive(Serialize, Deserialize)]
struct StoredWidget<'a> {
    id: &'a str,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    parent: Option<&'a str>,
    #[serde(borrow)]
    kind: Cow<'a, str>,
    state: Box<RawValue>,
    #[serde(default, skip_serializing_if = "Params::is_empty")]
    params: Cow<'a, Params>,
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    rejected: Cow<'a, [Rejection]>,
}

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
        })
    });
    let widgets = widgets.collect::<Result<_, Error>>()?;
    let stored = StoredPage { version: VERSION, url: Cow::Borrowed(&page.location), widgets };
    let bytes = serde_json::to_vec(&stored).expect("every part is JSON already");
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

/// A page that cannot be read counts as expired, so the browser loads a fresh one.
pub(crate) fn load<A: 'static>(
    site: &Arc<Site<A>>,
    request: Request,
    bytes: &[u8],
) -> Result<(Page<A>, Revival), Error> {
    let stored = parse(bytes).map_err(|reason| {
        tracing::warn!("a stored page cannot be read, so it will be loaded afresh: {reason}");
        Error::Expired
    })?;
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
        let place = page.tree.insert(parent, entry)?;
        revival.loaded.push(place);
        revival.restarted.extend(restarts.then_some(place));
    }
    if revival.loaded.is_empty() {
        return Err(Error::Expired);
    }
    Ok((page, revival))
}

fn parse(bytes: &[u8]) -> Result<StoredPage<'_>, String> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }

    let page = serde_json::from_slice::<StoredPage<'_>>(bytes);
    // Another version may have any shape, and its number is the better explanation.
    let version = match &page {
        Ok(page) => page.version,
        Err(_) => serde_json::from_slice(bytes).map_or(VERSION, |Versioned { version }| version),
    };
    if version != VERSION {
        return Err(format!("it has format version {version}, and this server reads {VERSION}"));
    }
    page.map_err(|error| error.to_string())
}

impl Revival {
    /// Binds every widget, mounts the restarted ones, and shows the browser what changed.
    pub(crate) fn finish<A: 'static>(self, scope: &mut Scope<'_, Page<A>>) -> Result<(), Error> {
        self.loaded.iter().try_for_each(|&place| page::bind(scope, place))?;
        scope.world.restarting = true;
        self.restarted.iter().try_for_each(|&place| page::mount(scope, place))?;
        scope.world.restarting = false;
        for place in self.restarted.into_iter().chain(self.lost_a_child) {
            scope.world.send_view(place);
        }
        Ok(())
    }
}
