//! The world: who is in it, and who sees what.

use std::collections::BTreeMap;
use std::fmt;

use anstyle::Style;
use fastrand::Rng;
use seh::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Id {
    Fred,
    Jim,
    Overlord,
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

pub(crate) struct Arena {
    pub(crate) hp: BTreeMap<Id, i32>,
    pub(crate) dice: Rng,
    /// What the overlord has said, until it is printed.
    pub(crate) story: Vec<(Style, String)>,
    pub(crate) events_told: usize,
}

impl Arena {
    pub(crate) fn new(dice: Rng) -> Self {
        let hp = BTreeMap::from([(Id::Fred, 40), (Id::Jim, 40)]);
        Self { hp, dice, story: Vec::new(), events_told: 0 }
    }

    pub(crate) fn one_in(&mut self, chances: u32) -> bool {
        self.dice.u32(..chances) == 0
    }
}

impl World for Arena {
    type Target = Id;

    /// The overlord sees all that happens to either fighter.
    fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
        (of != Id::Overlord).then_some(Id::Overlord)
    }
}
