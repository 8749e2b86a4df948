//! Finds the widgets whose view has changed without the browser being told.

use std::collections::HashSet;
use std::fmt::Write;

use scraper::{ElementRef, Node};

use super::html::{parse, selector};
use crate::page::render::widgets_in;
use crate::update::Change;
use crate::{Update, WidgetId};

const WIDGET: &str = "data-seh-widget";

/// `before` and `after` are the whole page's HTML.
pub(super) fn find(before: &str, after: &str, updates: &[Update]) -> Vec<WidgetId> {
    if before == after {
        return Vec::new();
    }
    let edits = || {
        updates.iter().filter(|it| {
            it.0.change.edits_markup()
                || matches!(it.0.change, Change::OpenDialog | Change::CloseDialog)
        })
    };
    let shown = edits().filter_map(Update::html).flat_map(widgets_in);
    let updated: HashSet<_> = edits().filter_map(Update::widget).chain(shown).collect();

    let (before, after, widgets) = (parse(before), parse(after), selector("[data-seh-widget]"));
    let changed = after.select(&widgets).filter_map(|widget| {
        let id = widget.attr(WIDGET).filter(|id| !updated.contains(id))?;
        let earlier = before.select(&widgets).find(|earlier| earlier.attr(WIDGET) == Some(id))?;
        (own_view(earlier, &updated) != own_view(widget, &updated)).then(|| id.parse().ok())?
    });
    changed.collect()
}

/// Describes an element's content, with each child widget as only its id. A child that has an
/// update is left out, since that update may be what added or removed it.
fn own_view(element: ElementRef<'_>, updated: &HashSet<&str>) -> String {
    let mut view = String::new();
    for node in element.children() {
        let written = match (node.value(), ElementRef::wrap(node)) {
            (Node::Text(text), _) => write!(view, "{}", text.escape_debug()),
            (_, Some(child)) => match child.attr(WIDGET) {
                Some(id) if updated.contains(id) => Ok(()),
                Some(id) => write!(view, "\0{id}\0"),
                None => write!(view, "\0{:?}{}\0", child.value(), own_view(child, updated)),
            },
            _ => Ok(()),
        };
        written.expect("writing to a string");
    }
    view
}
