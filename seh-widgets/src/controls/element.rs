use std::collections::BTreeMap;
use std::time::Duration;

use maud::{Markup, Render};
use serde::Serialize;

use super::attributes::{self, Attributes};
use super::{EventUrls, Key, milliseconds};
use crate::Error;
use crate::form::{escape, reserved};
use crate::push::check_topic;

const MIN_INTERVAL: Duration = Duration::from_millis(100);

/// An element that sends events of its own, from [`View::element`](crate::View::element).
///
/// If a change, a blur, a double click or a key happens in a named control, the control's value
/// takes the place of the event's field of that name. None of these events is sent without
/// JavaScript.
///
/// ```
/// use maud::{Markup, html};
/// use seh_widgets::{Key, View};
///
/// #[derive(serde::Serialize)]
/// struct Rename { id: u32, title: String }
///
/// fn editor(view: &View, id: u32, title: &str) -> Markup {
///     let rename = Rename { id, title: String::new() }; // The input supplies the title.
///     let input = view.element(html! { input name="title" value=(title); });
///     html! { (input.on_blur(&rename).on_key(Key::Enter, &rename)) }
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use = "an element does nothing until it is rendered"]
pub struct LiveElement<'a> {
    urls: EventUrls<'a>,
    markup: Markup,
    attributes: Attributes,
    keys: BTreeMap<String, String>,
    /// Each topic, with the URL of its event.
    topics: Vec<(String, String)>,
}

impl<'a> LiveElement<'a> {
    pub(crate) fn new(urls: EventUrls<'a>, markup: Markup) -> Self {
        Self {
            urls,
            markup,
            attributes: Attributes::default(),
            keys: BTreeMap::new(),
            topics: Vec::new(),
        }
    }

    /// Sends `event` when the visitor has changed the element, or a control inside it: at once
    /// for a checkbox or a `select`, and on leaving a text field.
    pub fn on_change<E: Serialize + 'static>(self, event: &E) -> Self {
        self.sending(attributes::CHANGE, event)
    }

    /// Sends `event` when the visitor moves the focus out of the element.
    pub fn on_blur<E: Serialize + 'static>(self, event: &E) -> Self {
        self.sending(attributes::BLUR, event)
    }

    /// Sends `event` on a double click.
    pub fn on_double_click<E: Serialize + 'static>(self, event: &E) -> Self {
        self.sending(attributes::DOUBLE_CLICK, event)
    }

    /// Sends `event`, in place of what the key would do, when `key` is pressed without Ctrl, Alt
    /// or Meta while the focus is in the element. Call it once for each key.
    pub fn on_key<E: Serialize + 'static>(mut self, key: Key, event: &E) -> Self {
        self.keys.insert(key.to_string(), self.urls.carrying(event));
        self.attributes.set(attributes::KEYS, serde_json::json!(self.keys).to_string());
        self
    }

    /// Sends `event` again and again, for as long as views render the element. An `interval`
    /// under 100 ms is raised to that.
    ///
    /// A tick is skipped while the page is busy or hidden, and ticks slow down while the server
    /// cannot be reached.
    #[doc(alias("poll", "interval", "timer"))]
    pub fn every<E: Serialize + 'static>(mut self, interval: Duration, event: &E) -> Self {
        self.attributes.set(attributes::INTERVAL, milliseconds(interval.max(MIN_INTERVAL)));
        self.sending(attributes::TICK, event)
    }

    /// Sends `event` whenever `topic` is published, for as long as the widget's latest render has the
    /// element. Call it once for each topic.
    ///
    /// No change after the page's request began is missed. But the event may also be sent when nothing
    /// has changed, as after a reconnect, and a burst of changes is sent as one or two events. So let the
    /// handler read the current data, and never count these events.
    ///
    /// The request fails if the topic is empty, is over 1,000 bytes, or starts with `seh:`.
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// #[derive(Event, Serialize, Deserialize)]
    /// struct Refresh;
    ///
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Comments;
    ///
    /// impl Widget for Comments {
    ///     const KIND: &str = "comments";
    ///
    ///     fn setup(setup: &mut Setup<Self>) {
    ///         setup.accept::<Refresh>();
    ///         setup.on().bind(|_: &mut Refresh, cx| cx.render());
    ///     }
    ///
    ///     fn view(&self, view: &View) -> maud::Markup {
    ///         maud::html! { (view.element(maud::html! { ul {} }).on_topic("issue/7", &Refresh)) }
    ///     }
    /// }
    ///
    /// let mut page = TestPage::new(Node::new("comments", Comments))?;
    /// assert_eq!(page.publish("issue/7")?.updates().len(), 1);
    /// assert_eq!(page.publish("issue/8")?.updates().len(), 0);
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    #[doc(alias("subscribe", "push"))]
    pub fn on_topic<E: Serialize + 'static>(mut self, topic: impl Into<String>, event: &E) -> Self {
        let (topic, url) = (topic.into(), self.urls.carrying(event));
        self.urls.fault.note(check_topic(&topic));
        let separator = if url.contains('?') { '&' } else { '?' };
        let url = format!("{url}{separator}{}={}", reserved::TOPIC, escape(&topic));
        self.topics.push((topic, url));
        self.attributes.set(attributes::TOPICS, serde_json::json!(self.topics).to_string());
        self
    }

    fn sending<E: Serialize + 'static>(mut self, attribute: &'static str, event: &E) -> Self {
        self.attributes.set(attribute, self.urls.carrying(event));
        self
    }
}

impl Render for LiveElement<'_> {
    fn render_to(&self, html: &mut String) {
        let split = split_after_tag_name(self.markup.0.trim_start()).ok_or_else(|| {
            Error::Misuse(format!(
                "`{}` gave `View::element` markup that does not start with an element",
                self.urls.widget
            ))
        });
        if let Some((start, rest)) = self.urls.fault.note(split) {
            html.push_str(start);
            self.attributes.write(html);
            html.push_str(rest);
            self.topics.iter().for_each(|(topic, _)| self.urls.topics.add(topic));
        }
    }
}

/// Splits `<input name="a">` into `<input` and the rest.
fn split_after_tag_name(html: &str) -> Option<(&str, &str)> {
    html.strip_prefix('<')?.chars().next().filter(char::is_ascii_alphabetic)?;
    Some(html.split_at(html.find(|c: char| c.is_ascii_whitespace() || matches!(c, '/' | '>'))?))
}
