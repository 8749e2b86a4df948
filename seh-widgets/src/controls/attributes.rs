//! The attributes of a control, and the names of those that the script reads.

use maud::{Markup, Render};

use crate::update::check_attribute;

pub(crate) const CLICK: &str = "data-seh-event";
pub(crate) const CHANGE: &str = "data-seh-change";
pub(crate) const BLUR: &str = "data-seh-blur";
pub(crate) const DOUBLE_CLICK: &str = "data-seh-dblclick";
/// A JSON object, from `KeyboardEvent.key` to a URL.
pub(crate) const KEYS: &str = "data-seh-keys";
pub(crate) const TICK: &str = "data-seh-tick";
pub(crate) const INTERVAL: &str = "data-seh-interval";
/// A JSON list of pairs, each a topic and a URL.
pub(crate) const TOPICS: &str = "data-seh-topics";
pub(crate) const FORM_INPUT: &str = "data-seh-live-input";
pub(crate) const FORM_CHANGE: &str = "data-seh-live-change";
pub(crate) const DEBOUNCE: &str = "data-seh-debounce";
pub(crate) const CLEAR: &str = "data-seh-clear";

#[derive(Clone, Debug, Default)]
pub(super) struct Attributes(pub(super) Vec<(&'static str, String)>);

impl Attributes {
    /// Leaves out an attribute whose value would run as script.
    pub(super) fn set(&mut self, name: &'static str, value: String) {
        if let Err(error) = check_attribute(name, &value) {
            return tracing::warn!("{error}");
        }
        self.0.retain(|(earlier, _)| *earlier != name);
        self.0.push((name, value));
    }

    pub(super) fn write(&self, html: &mut String) {
        for (name, value) in &self.0 {
            html.extend([" ", name, "=\""]);
            // maud escapes byte by byte, and most of a control is long URLs that need none of it.
            let is_markup = |byte| matches!(byte, b'&' | b'<' | b'>' | b'"');
            if value.bytes().fold(false, |found, byte| found | is_markup(byte)) {
                value.render_to(html);
            } else {
                html.push_str(value);
            }
            html.push('"');
        }
    }

    /// Writes a whole element that has these attributes.
    pub(super) fn write_element(&self, tag: &str, content: &Markup, html: &mut String) {
        let attributes = self.0.iter().map(|(name, value)| name.len() + value.len() + 4);
        html.reserve(attributes.sum::<usize>() + content.0.len() + 2 * tag.len() + 5);
        html.extend(["<", tag]);
        self.write(html);
        html.extend([">", &content.0, "</", tag, ">"]);
    }
}
