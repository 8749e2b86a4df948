//! Renders a page's widgets.

use maud::{Markup, PreEscaped};

use super::tree::{Entry, Place};
use crate::controls::EventUrls;
use crate::{Page, View, WidgetId};

impl<A: 'static> Page<A> {
    /// A widget's view within its element. This is now the latest render of the widget and its
    /// descendants, so those that it leaves out have no topics.
    pub(crate) fn render(&self, place: Place) -> Markup {
        self.start_topics(place);
        match self.check_access(place, None) {
            Ok(()) => self.render_checked(place),
            Err(_) => denied_placeholder(self.tree[place].id),
        }
    }

    /// Renders a child from within its parent's view.
    pub(crate) fn render_child(&self, place: Place) -> Markup {
        match self.check_own_access(place, None) {
            Ok(()) => self.render_checked(place),
            Err(_) => denied_placeholder(self.tree[place].id),
        }
    }

    /// Neither an id nor a tag needs escaping.
    fn render_checked(&self, place: Place) -> Markup {
        let Entry { id, kind, state, .. } = &self.tree[place];
        let (id, tag) = (id.as_str(), kind.tag);
        let view = (kind.view)(&**state, &View::new(self, place, None)).0;
        let parts =
            ["<", tag, " id=\"", id, "\" data-seh-widget=\"", id, "\">", &view, "</", tag, ">"];
        PreEscaped(parts.concat())
    }

    pub(crate) fn event_urls(&self, place: Place) -> EventUrls<'_> {
        let Entry { id, kind, rendered_topics, .. } = &self.tree[place];
        EventUrls {
            endpoint: &self.request.endpoint,
            widget: id,
            names: &**kind,
            fault: &self.response.fault,
            topics: rendered_topics,
        }
    }

    /// The id of the empty form that all of this page's buttons submit.
    pub(crate) fn button_form(&self) -> String {
        ["seh-", self.request.endpoint.rsplit('/').next().unwrap_or_default()].concat()
    }
}

/// Stands for a widget that was denied. Only a preview keeps such markup.
pub(crate) fn denied_placeholder(id: WidgetId) -> Markup {
    PreEscaped(format!("<!--denied {id}-->"))
}

/// The ids of the widgets that are rendered in `html`. Escaped text has no quotes to imitate them.
pub(crate) fn widgets_in(html: &str) -> impl Iterator<Item = &str> {
    html.split(" data-seh-widget=\"").skip(1).filter_map(|rest| Some(rest.split_once('"')?.0))
}
