//! Reads a save. It is written by hand because a listener's name decides how its state decodes.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::format::{Contents, FIELDS, States};
use super::{FORMAT_VERSION, LoadError, Saved};
use crate::catalogue::ListenerInfo;
use crate::listener::Cell;
use crate::{Binding, Filter, World};

/// Stops decoding. The reason goes in the format's own error if that keeps a message. If it would
/// be lost there, it goes in the value, for `Hub::load` to report.
fn refuse<T, E: de::Error>(reason: LoadError) -> Result<Result<T, LoadError>, E> {
    let error = E::custom(&reason);
    if error.to_string().contains(&reason.to_string()) { Err(error) } else { Ok(Err(reason)) }
}

fn version_error(found: u32) -> Option<LoadError> {
    (found != FORMAT_VERSION).then_some(LoadError::Version { found })
}

impl<'de, W: World<Target: Deserialize<'de>>> Deserialize<'de> for Saved<W> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Saved", FIELDS, SavedVisitor(PhantomData)).map(Saved)
    }
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Field {
    Format,
    Hub,
    Listeners,
}

struct SavedVisitor<W>(PhantomData<W>);

impl<'de, W: World<Target: Deserialize<'de>>> Visitor<'de> for SavedVisitor<W> {
    type Value = Result<Contents<W>, LoadError>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a saved hub")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let short = |len| <A::Error as de::Error>::invalid_length(len, &self);
        if let Some(error) = version_error(seq.next_element()?.ok_or_else(|| short(0))?) {
            return refuse(error);
        }
        let hub = seq.next_element()?.ok_or_else(|| short(1))?;
        let listeners = seq.next_element_seed(Listeners(PhantomData))?.ok_or_else(|| short(2))?;
        Ok(listeners.map(|listeners| Contents { hub, listeners }))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let (mut version, mut hub, mut listeners) = (None, None, None);
        while let Some(field) = map.next_key()? {
            let repeated = match field {
                Field::Format => version.replace(map.next_value()?).map(|_| FIELDS[0]),
                Field::Hub => hub.replace(map.next_value()?).map(|_| FIELDS[1]),
                Field::Listeners => match map.next_value_seed(Listeners(PhantomData))? {
                    Ok(found) => listeners.replace(found).map(|_| FIELDS[2]),
                    Err(refusal) => return Ok(Err(refusal)),
                },
            };
            if let Some(field) = repeated {
                return Err(de::Error::duplicate_field(field));
            }
            if let Some(error) = version.and_then(version_error) {
                return refuse(error);
            }
        }
        let missing = |field: usize| <A::Error as de::Error>::missing_field(FIELDS[field]);
        version.ok_or_else(|| missing(0))?;
        let hub = hub.ok_or_else(|| missing(1))?;
        Ok(Ok(Contents { hub, listeners: listeners.ok_or_else(|| missing(2))? }))
    }
}

/// The map from a listener's name to its [`States`].
struct Listeners<W>(PhantomData<W>);

impl<'de, W: World> DeserializeSeed<'de> for Listeners<W> {
    type Value = Result<Vec<States<W>>, LoadError>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de, W: World> Visitor<'de> for Listeners<W> {
    type Value = Result<Vec<States<W>>, LoadError>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("listeners by name")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut listeners = Vec::new();
        while let Some(name) = map.next_key::<String>()? {
            match ListenerInfo::named::<W>(&name) {
                Ok(info) => listeners.push(map.next_value_seed(OfType(info, PhantomData))?),
                Err(error) => return refuse(LoadError::Name(error)),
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
    type Value = (Binding, Cell<W>);

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_tuple(2, self)
    }
}

impl<'de, W: World> Visitor<'de> for Pair<W> {
    type Value = (Binding, Cell<W>);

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
struct State<W>(&'static ListenerInfo, PhantomData<W>);

impl<'de, W: World> DeserializeSeed<'de> for State<W> {
    type Value = Cell<W>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Cell<W>, D::Error> {
        (self.0.decode(&mut <dyn erased_serde::Deserializer<'_>>::erase(deserializer))).map_err(
            |error| de::Error::custom(format_args!("in listener `{}`: {error}", self.0.name())),
        )
    }
}

impl<'de> Deserialize<'de> for Filter {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse()
            .map_err(|error| de::Error::custom(format_args!("in the filter {text:?}, {error}")))
    }
}
