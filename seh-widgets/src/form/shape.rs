//! Nests field names such as `address[city]` into a tree.

use std::fmt::{self, Write};

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::spelling::Spelling;
use super::{Fields, escape};
use crate::Error;

/// Keeps serde_qs from reading a part of a name as a number, which would merge `007` with `7`.
const MARK: char = '_';

/// One level of the names in a form.
#[derive(Debug, Default)]
pub(super) struct Shape {
    pub(super) key: String,
    /// The positions in [`Fields`] of the values that have exactly this name.
    pub(super) values: Vec<usize>,
    pub(super) children: Vec<Shape>,
    /// Set once an error is recorded here, so that the next attempt looks past it.
    pub(super) refused: bool,
    /// How the next attempt offers the values.
    pub(super) spelling: Spelling,
}

impl Shape {
    pub(super) fn of(fields: &Fields) -> Result<Self, Error> {
        if fields.pairs.is_empty() {
            return Ok(Self::default());
        }
        // serde_qs is given each value's position in place of the value, which may be a file.
        let mut names = String::new();
        for (position, (name, _)) in fields.pairs.iter().enumerate() {
            let separator = if position == 0 { "" } else { "&" };
            write!(names, "{separator}{}={position}", escape(&marked(name)))
                .expect("writing to a string");
        }
        // `Fields` has already bounded the depth.
        let config = serde_qs::Config::new().use_form_encoding(true).max_depth(usize::MAX);
        let malformed = |_| Error::Malformed("its field names do not nest".into());
        config.deserialize_str(&names).map_err(malformed)
    }
}

/// Puts [`MARK`] before each part of a name: `qty[007]` becomes `_qty[_007]`.
fn marked(name: &str) -> String {
    let mut marked = String::with_capacity(name.len() + 4);
    let (mut starts_part, mut in_brackets) = (true, false);
    for c in name.chars() {
        let (opens, closes) = (c == '[' && !in_brackets, c == ']' && in_brackets);
        if starts_part && !opens && !closes {
            marked.push(MARK);
        }
        marked.push(c);
        (starts_part, in_brackets) = (opens, (in_brackets || opens) && !closes);
    }
    marked
}

impl<'de> Deserialize<'de> for Shape {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ShapeVisitor)
    }
}

struct ShapeVisitor;

impl<'de> Visitor<'de> for ShapeVisitor {
    type Value = Shape;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("form fields")
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut repeated: S) -> Result<Shape, S::Error> {
        let mut shape = Shape::default();
        while let Some(position) = repeated.next_element()? {
            shape.values.push(position);
        }
        Ok(shape)
    }

    fn visit_map<M: MapAccess<'de>>(self, mut entries: M) -> Result<Shape, M::Error> {
        let mut shape = Shape::default();
        while let Some(key) = entries.next_key::<String>()? {
            match key.strip_prefix(MARK) {
                Some(key) => {
                    shape.children.push(Shape { key: key.into(), ..entries.next_value()? })
                }
                // serde_qs files a plain value under the empty key.
                None => shape.values = entries.next_value()?,
            }
        }
        shape.children.sort_by_key(|child| child.key.parse::<u64>().ok());
        Ok(shape)
    }
}
