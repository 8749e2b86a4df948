//! A game in progress.

use seh::prelude::*;

use crate::events::Strength;
use crate::id::Id;
use crate::moves::{self, Move, Ruling};
use crate::question::{Autopilot, OpenMove};
use crate::table::Table;

/// A clone is a fork: it has its own copy of every card in play, counters and all.
#[derive(Clone)]
pub(crate) struct Game {
    pub(crate) table: Table,
    pub(crate) hub: Hub<Table>,
    /// A move that waits for an answer. The table and the hub are still as they were before it.
    pub(crate) open: Option<OpenMove>,
}

impl Game {
    pub(crate) fn new(seed: u64) -> Self {
        Self { table: Table::deal(seed), hub: Hub::new(), open: None }
    }

    /// Makes a move in one go, with no copy of the game: `autopilot` answers any question.
    pub(crate) fn make(
        &mut self,
        choice: Move,
        autopilot: Autopilot,
    ) -> Result<Ruling, seh::Error> {
        self.open = None;
        self.table.autopilot = Some(autopilot);
        let ruling = moves::make(&mut self.hub.with(&mut self.table), choice);
        self.table.autopilot = None;
        ruling
    }

    pub(crate) fn strength(&self, minion: Id) -> Result<i32, seh::Error> {
        Strength::of(minion, self.hub.read(&self.table))
    }
}
