//! An [`AnyListener`] in a data file: a map of one entry, from its saved name to its state.

use alloc::string::{String, ToString};
use core::marker::PhantomData;
use core::{fmt, iter};

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{
    self, DeserializeSeed, EnumAccess, IgnoredAny, MapAccess, SeqAccess, VariantAccess, Visitor,
};
use serde::ser::{self, SerializeMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::decode::State;
use crate::catalogue::ListenerInfo;
use crate::{AnyListener, World};

impl<W: World> Serialize for AnyListener<W> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = self.0.names().expect("it is a listener");
        let Some(info) = ListenerInfo::of::<W>(names.id) else {
            let advice = if names.is_marked_save {
                "it is missing from the catalogue"
            } else {
                "write `#[seh::listener(save)]` on its impl block"
            };
            let name = names.name();
            return Err(ser::Error::custom(format_args!(
                "`{name}` cannot be serialised: {advice}"
            )));
        };
        // A name that two types claim could not be read back.
        ListenerInfo::named::<W>(info.name()).map_err(ser::Error::custom)?;
        let mut map = serializer.serialize_map(Some(1))?;
        map.serialize_entry(info.name(), info.encode(&self.0))?;
        map.end()
    }
}

impl<'de, W: World> Deserialize<'de> for AnyListener<W> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(Entry(PhantomData))
        } else {
            deserializer.deserialize_map(Entry(PhantomData))
        }
    }
}

/// A listener's name, and perhaps its state.
struct Entry<W>(PhantomData<W>);

impl<'de, W: World> Visitor<'de> for Entry<W> {
    type Value = AnyListener<W>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a listener: its name in a string, or a map from its name to its fields")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
        let info = ListenerInfo::named::<W>(name).map_err(E::custom)?;
        without_fields(info).ok_or_else(|| {
            E::custom(format_args!(
                "listener `{name}` has fields: write a map from its name to them"
            ))
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let name: String = map.next_key()?.ok_or_else(|| de::Error::invalid_length(0, &self))?;
        let listener = map.next_value_seed(TypedState::named(&name)?)?;
        match map.next_key::<String>()? {
            None => Ok(listener),
            Some(other) => Err(de::Error::custom(format_args!(
                "`{}` stands beside listener `{name}`: give each listener a map of its own, and put \
                 its fields inside its name",
                other.escape_debug()
            ))),
        }
    }

    /// A YAML tag, as in `!Weak {turns: 2}`.
    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<Self::Value, A::Error> {
        let (name, state) = tagged.variant::<String>()?;
        state.newtype_variant_seed(TypedState::named(&name)?)
    }
}

/// A listener's state. What a person has typed is checked for fields that the listener lacks.
struct TypedState<W>(&'static ListenerInfo, PhantomData<W>);

impl<W: World> TypedState<W> {
    fn named<E: de::Error>(name: &str) -> Result<Self, E> {
        Ok(Self(ListenerInfo::named::<W>(name).map_err(E::custom)?, PhantomData))
    }
}

impl<'de, W: World> DeserializeSeed<'de> for TypedState<W> {
    type Value = AnyListener<W>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let state = State(self.0, PhantomData);
        if !deserializer.is_human_readable() {
            return state.deserialize(deserializer).map(AnyListener);
        }
        let mut unknown = None;
        let result = if let Some(listener) = without_fields(self.0) {
            deserializer.deserialize_any(NoFields(&mut unknown)).map(|()| listener)
        } else {
            let mut note =
                |path: serde_ignored::Path<'_>| _ = unknown.get_or_insert_with(|| path.to_string());
            state
                .deserialize(serde_ignored::Deserializer::new(deserializer, &mut note))
                .map(AnyListener)
        };
        // A misspelt field is often a missing one too, but the misspelling is what must be mended.
        let Some(field) = unknown else { return result };
        let (name, field) = (self.0.name(), field.escape_debug());
        Err(de::Error::custom(format_args!("listener `{name}` has no field `{field}`")))
    }
}

/// The listener, if its type has no fields to read.
fn without_fields<W: World>(info: &'static ListenerInfo) -> Option<AnyListener<W>> {
    State(info, PhantomData).deserialize(Nothing).ok().map(AnyListener)
}

/// Input that only a struct with no fields can be made from.
struct Nothing;

impl<'de> Deserializer<'de> for Nothing {
    type Error = de::value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(de::Error::custom("the listener has fields"))
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        visitor.visit_unit()
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        match len {
            0 => visitor.visit_seq(SeqDeserializer::new(iter::empty::<()>())),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &[&str],
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        match fields {
            [] => visitor.visit_map(MapDeserializer::new(iter::empty::<((), ())>())),
            _ => self.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit newtype_struct seq tuple map enum identifier ignored_any
    }
}

/// Takes each way to write no fields, since TOML has no null. It notes a field that is written.
struct NoFields<'a>(&'a mut Option<String>);

impl<'de> Visitor<'de> for NoFields<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("nothing, since this listener has no fields")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_none<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<(), A::Error> {
        seq.next_element::<IgnoredAny>()?
            .map_or(Ok(()), |_| Err(de::Error::invalid_length(1, &self)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        *self.0 = map.next_key()?;
        Ok(())
    }
}
