//! Renders a page's widgets.

use maud::{Markup, PreEscaped};

use super::tree::{Entry, Place};
use crate::controls::EventUrls;
use crate::{Page, View};

impl<A: 'static> Page<A> {
    /// A widget's view within its element. Neither an id nor a tag needs escaping.
    pub(crate) fn render(&self, place: Place) -> Markup {
        let Entry { id, kind, state, .. } = &self.tree[place];
        let (id, tag) = (id.as_str(), kind.tag);
        let view = (kind.view)(&**state, &View::new(self, place)).0;
        let parts =
            ["<", tag, " id=\"", id, "\" data-seh-widget=\"", id, "\">", &view, "</", tag, ">"];
        PreEscaped(parts.concat())
    }

    pub(crate) fn event_urls(&self, place: Place) -> EventUrls<'_> {
        let Entry { id, kind, .. } = &self.tree[place];
        EventUrls {
            endpoint: &self.request.endpoint,
            widget: id,
            names: &**kind,
            fault: &self.response.fault,
        }
    }

    /// The id of the empty form that all of this page's buttons submit.
    pub(crate) fn button_form(&self) -> String {
        ["seh-", self.request.endpoint.rsplit('/').next().unwrap_or_default()].concat()
    }
}
