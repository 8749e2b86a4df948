//! Turns the user's values into short, single lines of text.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::ptr;

use super::Record;
use crate::AnyEvent;
use crate::event::field_name;

/// The most bytes shown of any one value.
const MAX_SHOWN: usize = 200;

/// How many bytes are shown ahead of a difference that is far into a value.
const LEAD_IN: usize = 40;

/// The most bytes read of any one value, in search of a change.
const MAX_READ: usize = 1 << 20;

/// The most stack that formatting a value may take. A cycle can use up the stack long before it has
/// written `MAX_READ` bytes.
const MAX_STACK: usize = 64 << 10;

/// A value's text, as far as it can safely be read.
struct Reading {
    text: String,
    is_cut: bool,
}

impl Reading {
    fn of(value: fmt::Arguments<'_>) -> Self {
        let reading = Self { text: String::new(), is_cut: false };
        let mut reader = Reader { reading, stack_base: stack_address() };
        // A `Debug` impl that fails has still said something worth keeping.
        let _ = reader.write_fmt(value);
        reader.reading
    }

    /// One line of about `MAX_SHOWN` bytes, from `start` on.
    fn shown_from(&self, start: usize) -> String {
        let mut line = String::from(if start == 0 { "" } else { "…" });
        let mut rest = self.text[start..].chars();
        while line.len() < MAX_SHOWN
            && let Some(c) = rest.next()
        {
            if c.is_control() { line.extend(c.escape_default()) } else { line.push(c) }
        }
        if self.is_cut || rest.next().is_some() {
            line.push('…');
        }
        line
    }

    /// Where the two are first seen to differ.
    fn difference(&self, other: &Self) -> Option<usize> {
        let shorter = if self.text.len() < other.text.len() { self } else { other };
        let ends_sooner = self.text.len() != other.text.len() && !shorter.is_cut;
        let mismatch = self.text.bytes().zip(other.text.bytes()).position(|(a, b)| a != b);
        mismatch.or(ends_sooner.then_some(shorter.text.len()))
    }

    /// Where to start, so that what is shown takes in the byte at `difference`.
    fn start_for(&self, difference: usize) -> usize {
        let same = &self.text[..self.text.floor_char_boundary(difference)];
        let mut width = 0;
        let mut starts = same.char_indices().rev().map(|(start, c)| {
            width += if c.is_control() { c.escape_default().len() } else { c.len_utf8() };
            (start, width)
        });
        let lead_in = starts.find(|&(_, width)| width >= LEAD_IN);
        let is_far = starts.any(|(_, width)| width >= MAX_SHOWN - LEAD_IN);
        lead_in.filter(|_| is_far).map_or(0, |(start, _)| start)
    }
}

/// Fails at either limit, which makes a `Debug` impl stop.
struct Reader {
    reading: Reading,
    stack_base: usize,
}

impl Write for Reader {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let Reading { text, is_cut } = &mut self.reading;
        if !*is_cut {
            let fits = piece.floor_char_boundary(MAX_READ - text.len());
            text.push_str(&piece[..fits]);
            *is_cut = fits < piece.len() || stack_address().abs_diff(self.stack_base) > MAX_STACK;
        }
        if *is_cut { Err(fmt::Error) } else { Ok(()) }
    }
}

/// Roughly where the top of the stack is.
#[inline(never)]
fn stack_address() -> usize {
    let local = 0_u8;
    ptr::from_ref(core::hint::black_box(&local)).addr()
}

pub(crate) fn text(value: fmt::Arguments<'_>) -> String {
    Reading::of(value).shown_from(0)
}

/// An event's `Debug` fields at one moment, by path.
pub(crate) struct Fields(Vec<(&'static str, Reading)>);

impl Fields {
    pub(crate) fn of(event: &dyn AnyEvent) -> Self {
        let mut fields = Vec::new();
        event.erased_fields(&mut |name, value| {
            fields.push((name, Reading::of(format_args!("{value:?}"))))
        });
        Self(fields)
    }

    /// What the field at `path` is shown as: its name, unless another field has that name too.
    fn label(&self, path: &'static str) -> &'static str {
        let name = field_name(path);
        let is_shared = self.0.iter().any(|&(other, _)| other != path && field_name(other) == name);
        if is_shared { path } else { name }
    }

    pub(super) fn into_values(self) -> Vec<(&'static str, String)> {
        self.0.iter().map(|(path, value)| (self.label(path), value.shown_from(0))).collect()
    }

    pub(crate) fn changes(mut self, after: Self) -> impl Iterator<Item = Record> {
        (0..after.0.len()).filter_map(move |index| {
            let (path, to) = &after.0[index];
            // Taking each match out pairs up an enum's variant and a field that is named `variant`.
            let from = self.0.iter().position(|(old, _)| old == path).map(|at| self.0.remove(at).1);
            let start = match &from {
                Some(from) => to.start_for(from.difference(to)?),
                None => 0,
            };
            let (from, to) = (from.map(|from| from.shown_from(start)), to.shown_from(start));
            Some(Record::Changed { field: after.label(path), from, to })
        })
    }
}
