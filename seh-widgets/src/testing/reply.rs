//! What a test is given to assert on.

use cookie::Cookie;
use scraper::ElementRef;

use super::html::{parse, selector};
use crate::{FieldError, Update, WidgetId};

/// The answer to an event.
#[derive(Clone, Debug)]
pub struct Reply {
    pub(super) updates: Vec<Update>,
    pub(super) errors: Vec<FieldError>,
    pub(super) cookies: Vec<Cookie<'static>>,
    pub(super) aborted: bool,
    pub(super) published: Vec<String>,
    pub(super) unrendered: Vec<WidgetId>,
}

impl Reply {
    /// Stands for an action that sent no event.
    pub(super) fn none() -> Self {
        let (updates, errors, cookies, published, unrendered) = Default::default();
        Self { updates, errors, cookies, aborted: false, published, unrendered }
    }

    /// Adds the answer to a further event that the same action sent.
    pub(super) fn extend(&mut self, later: Self) {
        self.updates.extend(later.updates);
        self.errors.retain(|error| !later.errors.contains(error));
        self.errors.extend(later.errors);
        self.cookies.extend(later.cookies);
        self.aborted |= later.aborted;
        self.published.extend(later.published);
        self.unrendered.retain(|widget| !later.unrendered.contains(widget));
        self.unrendered.extend(later.unrendered);
    }

    /// The updates, in order. Each names its widget, so compare with `Update::…(..).on(id)`.
    pub fn updates(&self) -> &[Update] {
        &self.updates
    }

    /// The elements that match, in the HTML that the updates carry.
    #[track_caller]
    pub fn select(&self, css: &str) -> Vec<Element> {
        let selector = selector(css);
        let fragments = self.updates.iter().filter_map(Update::html).map(parse);
        fragments
            .flat_map(|html| Vec::from_iter(html.select(&selector).map(Element::new)))
            .collect()
    }

    /// What was wrong with the form.
    pub fn errors(&self) -> &[FieldError] {
        &self.errors
    }

    /// The cookies that handlers set, in order.
    pub fn cookies(&self) -> &[Cookie<'static>] {
        &self.cookies
    }

    /// The topics that handlers and tasks published. [`publish_topic`](crate::Context::publish_topic)
    /// has an example.
    pub fn published(&self) -> &[String] {
        &self.published
    }

    /// The widgets whose own view has changed since the last event, with no update sent for them, as
    /// after a forgotten `cx.render()`. A browser would still show them as they were. A change within a
    /// child counts for the child alone.
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// #[derive(Event)]
    /// struct Add;
    ///
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Counter { count: u32 }
    ///
    /// impl Widget for Counter {
    ///     const KIND: &str = "counter";
    ///
    ///     fn setup(setup: &mut Setup<Self>) {
    ///         setup.on().bind(|_: &mut Add, cx| cx.count += 1);
    ///     }
    ///
    ///     fn view(&self, _: &View) -> maud::Markup {
    ///         maud::html! { (self.count) }
    ///     }
    /// }
    ///
    /// let mut page = TestPage::new(Node::new("counter", Counter::default()))?;
    /// assert_eq!(page.fire("counter", Add)?.unrendered(), ["counter"]);
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    pub fn unrendered(&self) -> &[WidgetId] {
        &self.unrendered
    }

    /// Whether the event was vetoed, or its form refused.
    pub fn is_aborted(&self) -> bool {
        self.aborted
    }
}

/// An element that a selector matched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    text: String,
    attributes: Vec<(String, String)>,
}

impl Element {
    pub(super) fn new(element: ElementRef<'_>) -> Self {
        let attributes = element.value().attrs().map(|(name, value)| (name.into(), value.into()));
        Self { text: element.text().collect(), attributes: attributes.collect() }
    }

    /// The text within the element.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The value of one of the element's attributes.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}
