use std::borrow::Cow;
use std::collections::BTreeMap;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, PercentEncode};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Upload, decode, reserved};
use crate::{Error, Limit, Limits};

/// The fields of a request, in the order they were sent, within the limits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fields {
    pub(super) pairs: Vec<(String, Value)>,
    text_bytes: usize,
    upload_bytes: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// A name without `=`, which is how `None` is written, or a file input left empty.
    Nothing,
    Text(String),
    File(Upload),
}

impl Fields {
    /// Decodes `text` as the value of a field.
    pub(crate) fn decode_text<T: DeserializeOwned>(text: String) -> Option<T> {
        Self { pairs: vec![("value".into(), Value::Text(text))], ..Self::default() }.get("value")
    }

    pub(super) fn lone(text: &str) -> Self {
        Self { pairs: vec![(String::new(), Value::Text(text.to_owned()))], ..Self::default() }
    }

    pub(crate) fn push(
        &mut self,
        name: String,
        value: Value,
        limits: &Limits,
    ) -> Result<(), Error> {
        self.text_bytes += name.len();
        match &value {
            Value::Nothing => {}
            Value::Text(text) => self.text_bytes += text.len(),
            Value::File(file) => {
                self.text_bytes += file.file_name().len() + file.content_type().len();
                self.upload_bytes += file.bytes().len();
            }
        }
        limits.check(Limit::Fields, self.pairs.len() + 1)?;
        limits.check(Limit::FieldDepth, name.matches('[').count())?;
        limits.check(Limit::BodyBytes, self.text_bytes)?;
        limits.check(Limit::UploadBytes, self.upload_bytes)?;
        self.pairs.push((name, value));
        Ok(())
    }

    pub(crate) fn extend_from_query(&mut self, query: &[u8], limits: &Limits) -> Result<(), Error> {
        for pair in query.split(|&byte| byte == b'&').filter(|pair| !pair.is_empty()) {
            let (name, value) = match pair.iter().position(|&byte| byte == b'=') {
                Some(at) => (&pair[..at], Value::Text(unescape(&pair[at + 1..])?.into_owned())),
                None => (pair, Value::Nothing),
            };
            self.push(unescape(name)?.into_owned(), value, limits)?;
        }
        Ok(())
    }

    /// Appends what the visitor typed. Browsers send a line break as CRLF or LF, depending on how
    /// the form was sent, and the event should not.
    pub(crate) fn append_typed(&mut self, typed: Self, limits: &Limits) -> Result<(), Error> {
        // A control's value replaces the event's own, even where it is none, as for an unticked box.
        if let Some((_, control)) = typed.texts().find(|(name, _)| *name == reserved::CHANGED) {
            self.pairs.retain(|(name, _)| !is_within(name, without_list_mark(control)));
        }
        typed.pairs.into_iter().try_for_each(|(name, value)| {
            let value = match value {
                Value::Text(text) => Value::Text(text.replace("\r\n", "\n")),
                other => other,
            };
            self.push(name, value, limits)
        })
    }

    /// Removes the fields with this name, and returns their texts.
    pub(crate) fn take(&mut self, name: &str) -> Vec<String> {
        let taken = self.pairs.extract_if(.., |(field, _)| field == name);
        let texts = taken.filter_map(|(_, value)| match value {
            Value::Text(text) => Some(text),
            _ => None,
        });
        texts.collect()
    }

    /// Decodes the field `name`, with any fields nested in it.
    pub(crate) fn get<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let pairs = self.pairs.iter().filter(|(field, _)| is_within(field, name)).cloned();
        let fields = Self { pairs: pairs.collect(), ..Self::default() };
        decode::<BTreeMap<String, T>>(&fields).ok()?.ok()?.remove(name)
    }

    pub(super) fn text(&self, position: usize) -> Option<&str> {
        match &self.pairs[position].1 {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.pairs.iter().filter_map(|(name, value)| match value {
            Value::Text(text) => Some((name.as_str(), text.as_str())),
            _ => None,
        })
    }
}

/// Whether `field` is `name` itself, or nested in it like `name[city]`.
pub(crate) fn is_within(field: &str, name: &str) -> bool {
    field.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
}

/// The values of `tags[]` are decoded, and refused, as `tags`.
pub(super) fn without_list_mark(field: &str) -> &str {
    field.strip_suffix("[]").unwrap_or(field)
}

/// Writes a value as the query that decodes to it.
pub(crate) fn encode(value: &impl Serialize) -> Result<String, serde_qs::Error> {
    serde_qs::Config::new().use_form_encoding(true).max_depth(32).serialize_string(value)
}

pub(crate) fn escape(text: &str) -> PercentEncode<'_> {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    percent_encoding::utf8_percent_encode(text, RESERVED)
}

pub(crate) fn unescape(encoded: &[u8]) -> Result<Cow<'_, str>, Error> {
    let decoded = if encoded.contains(&b'+') {
        let spaced: Vec<_> = encoded.iter().map(|&b| if b == b'+' { b' ' } else { b }).collect();
        percent_encoding::percent_decode(&spaced).decode_utf8().map(|text| text.into_owned().into())
    } else {
        percent_encoding::percent_decode(encoded).decode_utf8()
    };
    decoded.map_err(|_| Error::Malformed("a field is not UTF-8".into()))
}
