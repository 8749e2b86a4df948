//! Turns the user's values into short, single lines of text.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::hash::{BuildHasher, Hasher};

use foldhash::quality::{FixedState, FoldHasher};

use super::Record;
use crate::AnyEvent;

/// The most bytes kept of any one value.
const MAX_TEXT: usize = 200;

/// Keeps the start of what is written, and a hash of it all.
struct Clip {
    text: String,
    clipped: bool,
    whole: FoldHasher<'static>,
}

impl Clip {
    fn of(value: fmt::Arguments<'_>) -> Self {
        let whole = FixedState::default().build_hasher();
        let mut clip = Self { text: String::new(), clipped: false, whole };
        // A `Debug` impl that fails has still said something worth keeping.
        let _ = clip.write_fmt(value);
        clip
    }
}

impl Write for Clip {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.whole.write(piece.as_bytes());
        for c in piece.chars() {
            if self.clipped {
                break;
            } else if self.text.len() >= MAX_TEXT {
                self.clipped = true;
                self.text.push('…');
            } else if c.is_control() {
                self.text.extend(c.escape_default());
            } else {
                self.text.push(c);
            }
        }
        Ok(())
    }
}

pub(crate) fn text(value: fmt::Arguments<'_>) -> String {
    Clip::of(value).text
}

/// An event's `Debug` fields at one moment.
pub(crate) struct Fields(Vec<(&'static str, Clip)>);

impl Fields {
    pub(super) fn of(event: &dyn AnyEvent) -> Self {
        let mut fields = Vec::new();
        event.erased_fields(&mut |name, value| {
            fields.push((name, Clip::of(format_args!("{value:?}"))))
        });
        Self(fields)
    }

    pub(super) fn into_values(self) -> Vec<(&'static str, String)> {
        self.0.into_iter().map(|(name, value)| (name, value.text)).collect()
    }

    pub(super) fn changes(mut self, after: Self) -> impl Iterator<Item = Record> {
        after.0.into_iter().filter_map(move |(field, to)| {
            // Taking each match out pairs up a parent's and a child's fields of one name.
            let from =
                self.0.iter().position(|(name, _)| *name == field).map(|at| self.0.remove(at).1);
            let same = from.as_ref().is_some_and(|from| {
                from.text == to.text && (!to.clipped || from.whole.finish() == to.whole.finish())
            });
            (!same).then(|| Record::Changed {
                field,
                from: from.map(|from| from.text),
                to: to.text,
            })
        })
    }
}
