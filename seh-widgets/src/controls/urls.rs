//! The URLs that send one widget's events.

use std::any::{TypeId, type_name};
use std::fmt;

use serde::Serialize;

use crate::error::Fault;
use crate::page::topics::RenderedTopics;
use crate::{Error, WidgetId, form};

/// A widget type's accepted events, whatever the application's state.
pub(crate) trait EventNames {
    fn name_of(&self, event: TypeId) -> Option<&str>;
}

#[derive(Clone, Copy)]
pub(crate) struct EventUrls<'a> {
    pub(crate) endpoint: &'a str,
    pub(crate) widget: &'a WidgetId,
    pub(crate) names: &'a dyn EventNames,
    pub(crate) fault: &'a Fault,
    pub(crate) topics: &'a RenderedTopics,
}

impl<'a> EventUrls<'a> {
    pub(crate) fn name<E: 'static>(self) -> &'a str {
        let name = self.names.name_of(TypeId::of::<E>()).ok_or_else(|| {
            let (id, event) = (self.widget, type_name::<E>());
            Error::Misuse(format!(
                "`{id}` has a control for `{event}`, but no `Setup::accept` for it"
            ))
        });
        self.fault.note(name).unwrap_or_default()
    }

    /// The URL of the event with this name, without any fields.
    pub(crate) fn bare(self, event: &str) -> String {
        [self.endpoint, self.widget.as_str(), event].join("/")
    }

    /// The URL that carries `event`'s fields.
    pub(crate) fn carrying<E: Serialize + 'static>(self, event: &E) -> String {
        let mut url = self.bare(self.name::<E>());
        let query = form::encode(event).map_err(|error| {
            Error::Misuse(format!("`{}` cannot be put in a URL: {error}", type_name::<E>()))
        });
        let says_something =
            |query: &String| !query.is_empty() && (query != "=" || size_of::<E>() > 0);
        if let Some(query) = self.fault.note(query).filter(says_something) {
            url.extend(["?", &query]);
        }
        url
    }
}

impl fmt::Debug for EventUrls<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EventUrls").field("widget", self.widget).finish_non_exhaustive()
    }
}
