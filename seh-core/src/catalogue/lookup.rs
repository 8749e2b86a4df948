//! Finding the one item that a name stands for.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// A name that stands for no linked item, or for several.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LookupError {
    /// Nothing has the name.
    #[non_exhaustive]
    Unknown {
        /// What was looked for, in words: an event or a saveable listener.
        what: &'static str,
        /// The name.
        name: String,
        /// The known name that is most like it.
        nearest: Option<&'static str>,
    },
    /// Several items have the name.
    #[non_exhaustive]
    Ambiguous {
        /// What was looked for, in words: an event or a saveable listener.
        what: &'static str,
        /// The name.
        name: String,
        /// The path of each item that has it, and where it is declared.
        candidates: Vec<String>,
    },
}

/// The one item of `found`, or an error that says why there is none.
pub(super) fn only<T: Copy>(
    what: &'static str,
    name: &str,
    found: Vec<T>,
    describe: impl Fn(T) -> String,
    known: impl Iterator<Item = &'static str>,
) -> Result<T, LookupError> {
    match found[..] {
        [only] => Ok(only),
        [] => Err(LookupError::Unknown { what, name: name.into(), nearest: nearest(name, known) }),
        _ => {
            let mut candidates: Vec<_> = found.into_iter().map(describe).collect();
            candidates.sort();
            Err(LookupError::Ambiguous { what, name: name.into(), candidates })
        }
    }
}

fn nearest(name: &str, known: impl Iterator<Item = &'static str>) -> Option<&'static str> {
    // No one mistypes more than this, and comparing costs time in proportion.
    let name: Vec<char> = name.rsplit("::").next()?.chars().take(100).collect();
    known.min_by_key(|known| (edit_distance(&name, known), *known))
}

/// Levenshtein's distance, ignoring ASCII case. The crates that offer it need `std`.
fn edit_distance(a: &[char], b: &str) -> usize {
    let mut row: Vec<usize> = (0..=a.len()).collect();
    for b in b.chars() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, a) in a.iter().enumerate() {
            let replaced = diagonal + usize::from(!a.eq_ignore_ascii_case(&b));
            diagonal = row[at + 1];
            row[at + 1] = replaced.min(diagonal + 1).min(row[at] + 1);
        }
    }
    row[a.len()]
}

impl fmt::Display for LookupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown { what, name, nearest } => {
                write!(f, "no {what} named `{}` is linked into this program", name.escape_debug())?;
                nearest.map_or(Ok(()), |nearest| write!(f, "; did you mean `{nearest}`?"))
            }
            Self::Ambiguous { what, name, candidates } => {
                write!(f, "more than one {what} is named `{name}`: {}", candidates.join(", and "))
            }
        }
    }
}

impl core::error::Error for LookupError {}
