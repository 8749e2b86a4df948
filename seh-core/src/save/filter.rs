//! Filters as text, alone and in a save.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{LoadError, SaveError};
use crate::catalogue::LookupError;
use crate::chain::Site;
use crate::{EventInfo, Filter, catalogue};

/// For each name in a save's filters, the path of the event that it stood for.
#[derive(Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct EventPaths(BTreeMap<String, String>);

impl EventPaths {
    /// Returns the text of `filter`, and records the path of each event that it names.
    pub(super) fn write(&mut self, filter: &Filter, site: Site) -> Result<String, SaveError> {
        for event in filter.events() {
            if !event.declared.generic && !catalogue::is_linked(event) {
                return Err(SaveError::NotInCatalogue { name: event.to_string(), site });
            }
            self.0.entry(Filter::is(event).to_string()).or_insert_with(|| catalogue::path(event));
        }
        filter.to_text().map_err(|filter| SaveError::Filter { filter, site })
    }

    /// Looks each path up once. Many filters may use one name, and its path may be long.
    pub(super) fn resolve(&self) -> SavedEvents<'_> {
        let paths = self.0.iter();
        SavedEvents(
            paths.map(|(name, path)| (&**name, catalogue::saved_event(name, path))).collect(),
        )
    }
}

/// For each name in a save's filters, the event of this program that it means.
pub(super) struct SavedEvents<'a>(BTreeMap<&'a str, Result<&'static EventInfo, LookupError>>);

impl SavedEvents<'_> {
    pub(super) fn parse_filter(&self, text: &str) -> Result<Filter, LoadError> {
        // A version 1 save has no paths, so its names are looked up as they are.
        let find_event =
            |name: &str| self.0.get(name).cloned().unwrap_or_else(|| catalogue::event(name));
        catalogue::parse_filter(text, &find_event)
            .map_err(|error| LoadError::Filter { filter: text.into(), error })
    }
}

impl Filter {
    /// The filter's text: `Ok` if parsing the text gives this filter back, and `Err` if not.
    fn to_text(&self) -> Result<String, String> {
        let text = self.to_string();
        if text.parse().as_ref() == Ok(self) { Ok(text) } else { Err(text) }
    }
}

/// A filter serialises as its text. That fails if it has a generic event, or a tag that is not a
/// string.
impl Serialize for Filter {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let no_text =
            |text| ser::Error::custom(format_args!("the filter `{text}` would not parse back"));
        serializer.serialize_str(&self.to_text().map_err(no_text)?)
    }
}

impl<'de> Deserialize<'de> for Filter {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse()
            .map_err(|error| de::Error::custom(format_args!("in the filter {text:?}, {error}")))
    }
}
