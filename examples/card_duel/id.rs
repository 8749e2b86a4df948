//! The two sides, and the places that a card can be played on.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// How many minions each side has room for.
pub(crate) const SLOTS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Side {
    Red,
    Blue,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Red, Self::Blue];

    pub(crate) fn foe(self) -> Self {
        match self {
            Self::Red => Self::Blue,
            Self::Blue => Self::Red,
        }
    }

    pub(crate) fn hero(self) -> Id {
        Id::Hero(self)
    }

    pub(crate) fn slots(self) -> impl Iterator<Item = Id> {
        (0..SLOTS).map(move |slot| Id::Minion(self, slot))
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// A hero, or a minion's slot. It is typed and saved as it is shown: `red`, `b2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) enum Id {
    Hero(Side),
    Minion(Side, usize),
}

impl Id {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Side::BOTH.into_iter().flat_map(|side| side.slots().chain([side.hero()]))
    }

    pub(crate) fn side(self) -> Side {
        let (Self::Hero(side) | Self::Minion(side, _)) = self;
        side
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Hero(Side::Red) => write!(f, "red"),
            Self::Hero(Side::Blue) => write!(f, "blue"),
            Self::Minion(Side::Red, slot) => write!(f, "r{}", slot + 1),
            Self::Minion(Side::Blue, slot) => write!(f, "b{}", slot + 1),
        }
    }
}

impl FromStr for Id {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        Self::all().find(|id| id.to_string().eq_ignore_ascii_case(word)).ok_or_else(|| {
            format!("{word:?} is not one of red, blue, r1 to r{SLOTS} or b1 to b{SLOTS}")
        })
    }
}

impl From<Id> for String {
    fn from(id: Id) -> Self {
        id.to_string()
    }
}

impl TryFrom<String> for Id {
    type Error = String;

    fn try_from(word: String) -> Result<Self, String> {
        word.parse()
    }
}
