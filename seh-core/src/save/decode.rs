//! Reads a save. It is written by hand because a listener's name decides how its state decodes.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::format::{Contents, FIELDS, Listeners, States};
use super::{FORMAT_VERSION, LoadError, Partial, Saved, version_1};
use crate::catalogue::{ListenerInfo, LookupError};
use crate::engine::ErasedListener;
use crate::{Binding, World};

/// Stops decoding, with the format's own error if that keeps `message`. If the format discards
/// messages, returns `reason` as the decoded value, for `Hub::load` to report.
fn refuse<T, E: de::Error>(message: &str, reason: LoadError) -> Result<Result<T, LoadError>, E> {
    let error = E::custom(message);
    if error.to_string().contains(message) { Err(error) } else { Ok(Err(reason)) }
}

fn version_error(found: u32) -> Option<LoadError> {
    (!(1..=FORMAT_VERSION).contains(&found)).then_some(LoadError::Version { found })
}

/// What to do with a listener that this program lacks.
#[derive(Clone, Copy, PartialEq)]
enum IfUnknown {
    Refuse,
    Skip,
}

impl<'de, W: World<Target: Deserialize<'de>>> Deserialize<'de> for Saved<W> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let visitor = SavedVisitor(IfUnknown::Refuse, PhantomData);
        deserializer.deserialize_struct("Saved", FIELDS, visitor).map(Self)
    }
}

impl<'de, W: World<Target: Deserialize<'de>>> Deserialize<'de> for Partial<W> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let visitor = SavedVisitor(IfUnknown::Skip, PhantomData);
        deserializer.deserialize_struct("Saved", FIELDS, visitor).map(Saved).map(Self)
    }
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Field {
    Format,
    Hub,
    Listeners,
}

struct SavedVisitor<W>(IfUnknown, PhantomData<W>);

impl<'de, W: World<Target: Deserialize<'de>>> Visitor<'de> for SavedVisitor<W> {
    type Value = Result<Contents<W>, LoadError>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a saved hub")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let short = |len| <A::Error as de::Error>::invalid_length(len, &self);
        let version = seq.next_element()?.ok_or_else(|| short(0))?;
        if let Some(error) = version_error(version) {
            return refuse(&error.to_string(), error);
        }
        let hub = match version {
            1 => seq.next_element()?.map(version_1::HubRecord::upgrade),
            _ => seq.next_element()?,
        };
        let hub = hub.ok_or_else(|| short(1))?;
        let listeners =
            seq.next_element_seed(ByName(self.0, PhantomData))?.ok_or_else(|| short(2))?;
        Ok(listeners.map(|listeners| Contents { hub, listeners }))
    }

    /// In a map the fields have names, so the current records can read every version. The version
    /// need not come first.
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let (mut version, mut hub, mut listeners) = (None, None, None);
        while let Some(field) = map.next_key()? {
            let repeated = match field {
                Field::Format => version.replace(map.next_value()?).map(|_| FIELDS[0]),
                Field::Hub => hub.replace(map.next_value()?).map(|_| FIELDS[1]),
                Field::Listeners => match map.next_value_seed(ByName(self.0, PhantomData))? {
                    Ok(found) => listeners.replace(found).map(|_| FIELDS[2]),
                    Err(refusal) => return Ok(Err(refusal)),
                },
            };
            if let Some(field) = repeated {
                return Err(de::Error::duplicate_field(field));
            }
            if let Some(error) = version.and_then(version_error) {
                return refuse(&error.to_string(), error);
            }
        }
        let missing = |field: usize| <A::Error as de::Error>::missing_field(FIELDS[field]);
        version.ok_or_else(|| missing(0))?;
        let hub = hub.ok_or_else(|| missing(1))?;
        Ok(Ok(Contents { hub, listeners: listeners.ok_or_else(|| missing(2))? }))
    }
}

/// The map from a listener's name to its [`States`].
struct ByName<W>(IfUnknown, PhantomData<W>);

impl<'de, W: World> DeserializeSeed<'de> for ByName<W> {
    type Value = Result<Listeners<W>, LoadError>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de, W: World> Visitor<'de> for ByName<W> {
    type Value = Result<Listeners<W>, LoadError>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("listeners by name")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut listeners = Listeners { known: Vec::new(), unknown: Vec::new() };
        while let Some(name) = map.next_key::<String>()? {
            match ListenerInfo::named::<W>(&name) {
                Ok(info) => listeners.known.push(map.next_value_seed(OfType(info, PhantomData))?),
                Err(unknown @ LookupError::Unknown { .. }) if self.0 == IfUnknown::Skip => {
                    match map.next_value::<Vec<(Binding, IgnoredAny)>>() {
                        Ok(pairs) => {
                            let ids = pairs.into_iter().map(|(id, _)| id).collect();
                            listeners.unknown.push((unknown, ids));
                        }
                        Err(cause) => {
                            let message = format!("{unknown} (skipping it failed: {cause})");
                            return refuse(&message, LoadError::Name(unknown));
                        }
                    }
                }
                Err(error) => return refuse(&error.to_string(), LoadError::Name(error)),
            }
        }
        Ok(Ok(listeners))
    }
}

/// The list of one type's listeners.
struct OfType<W>(&'static ListenerInfo, PhantomData<W>);

impl<'de, W: World> DeserializeSeed<'de> for OfType<W> {
    type Value = States<W>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<States<W>, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, W: World> Visitor<'de> for OfType<W> {
    type Value = States<W>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list of `{}` listeners", self.0.name())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<States<W>, A::Error> {
        let mut states = States::new(self.0);
        while let Some(pair) = seq.next_element_seed(Pair(self.0, PhantomData))? {
            states.cells.push(pair);
        }
        Ok(states)
    }
}

/// A binding's id and its listener.
struct Pair<W>(&'static ListenerInfo, PhantomData<W>);

impl<'de, W: World> DeserializeSeed<'de> for Pair<W> {
    type Value = (Binding, ErasedListener<W>);

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_tuple(2, self)
    }
}

impl<'de, W: World> Visitor<'de> for Pair<W> {
    type Value = (Binding, ErasedListener<W>);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a binding's id and a `{}`", self.0.name())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let short = |len| <A::Error as de::Error>::invalid_length(len, &self);
        let id = seq.next_element()?.ok_or_else(|| short(0))?;
        Ok((id, seq.next_element_seed(State(self.0, PhantomData))?.ok_or_else(|| short(1))?))
    }
}

/// One listener.
pub(super) struct State<W>(pub(super) &'static ListenerInfo, pub(super) PhantomData<W>);

impl<'de, W: World> DeserializeSeed<'de> for State<W> {
    type Value = ErasedListener<W>;

    fn deserialize<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<ErasedListener<W>, D::Error> {
        (self.0.decode(&mut <dyn erased_serde::Deserializer<'_>>::erase(deserializer))).map_err(
            |error| de::Error::custom(format_args!("in listener `{}`: {error}", self.0.name())),
        )
    }
}
