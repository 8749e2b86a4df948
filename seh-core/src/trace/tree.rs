//! The tree of records, and the bound on its size.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::{fmt, mem};

use super::Record;

/// What a hub's events did, from [`Hub::start_trace`](crate::Hub::start_trace). It displays as a
/// tree and, with the `serde` feature, serialises.
///
/// When it is full the oldest events make way. If one event fills it alone, the start is kept.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Trace {
    events: Vec<Node>,
    omitted: usize,
}

/// A [`Record`], and those that it led to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Node {
    /// What happened.
    pub record: Record,
    /// What happened within it, in order.
    pub children: Vec<Node>,
}

impl Trace {
    /// The outermost and the deferred events, in the order that they ran.
    #[must_use]
    pub fn events(&self) -> &[Node] {
        &self.events
    }

    pub(super) fn into_events(self) -> Vec<Node> {
        self.events
    }

    /// Every record, in the order that they are displayed.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        let mut waiting: Vec<&Node> = self.events.iter().rev().collect();
        core::iter::from_fn(move || {
            let node = waiting.pop()?;
            waiting.extend(node.children.iter().rev());
            Some(&node.record)
        })
    }

    /// How many records were left out to stay within the limit.
    #[must_use]
    pub fn omitted(&self) -> usize {
        self.omitted
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for event in &self.events {
            event.fmt(f)?;
        }
        match self.omitted {
            0 => Ok(()),
            omitted => writeln!(f, "({omitted} records left out)"),
        }
    }
}

impl Node {
    fn write(&self, f: &mut fmt::Formatter<'_>, indent: &mut String) -> fmt::Result {
        writeln!(f, "{}", self.record)?;
        Self::write_branches(&self.children, f, indent)
    }

    pub(crate) fn write_branches(
        children: &[Self],
        f: &mut fmt::Formatter<'_>,
        indent: &mut String,
    ) -> fmt::Result {
        for (index, child) in children.iter().enumerate() {
            let last = index + 1 == children.len();
            let (branch, below) = if last { ("└ ", "  ") } else { ("├ ", "│ ") };
            write!(f, "{indent}{branch}")?;
            indent.push_str(below);
            child.write(f, indent)?;
            indent.truncate(indent.len() - below.len());
        }
        Ok(())
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, &mut String::new())
    }
}

/// A trace in the making.
#[derive(Default)]
pub(super) struct Builder {
    capacity: usize,
    /// Finished events, each with its number of records.
    finished: VecDeque<(Node, usize)>,
    finished_len: usize,
    /// The path to the running call. `None` stands for a record that there was no room for.
    open: Vec<Option<Node>>,
    open_len: usize,
    omitted: usize,
    /// Whether a finished event has made way for a later one.
    has_overflowed: bool,
}

impl Builder {
    pub(super) fn set_capacity(&mut self, capacity: usize) {
        self.capacity = capacity;
    }

    /// How many more records the event that is running can have.
    pub(super) fn room(&self) -> usize {
        self.capacity.saturating_sub(self.open_len)
    }

    pub(super) fn omit(&mut self, records: usize) {
        self.omitted += records;
    }

    /// Starts a node. Its record may be `None` only if there is no room.
    pub(super) fn open(&mut self, record: Option<Record>) {
        let record = record.filter(|_| self.room() > 0);
        self.open_len += usize::from(record.is_some());
        self.omitted += usize::from(record.is_none());
        self.make_room();
        self.open.push(record.map(|record| Node { record, children: Vec::new() }));
    }

    fn make_room(&mut self) {
        while self.finished_len + self.open_len > self.capacity
            && let Some((_, len)) = self.finished.pop_front()
        {
            self.finished_len -= len;
            self.omitted += len;
            self.has_overflowed = true;
        }
    }

    /// Takes all that has been recorded, and starts afresh.
    pub(super) fn split(&mut self) -> Self {
        mem::replace(self, Self { capacity: self.capacity, ..Self::default() })
    }

    /// Adds what was recorded after a [`split`](Self::split).
    pub(super) fn append(&mut self, later: Self) {
        if later.has_overflowed {
            // Every earlier event is older than the one that was dropped.
            self.finished.clear();
            self.omitted += mem::take(&mut self.finished_len);
        }
        self.finished.extend(later.finished);
        self.finished_len += later.finished_len;
        self.omitted += later.omitted;
        self.make_room();
    }

    pub(super) fn close(&mut self) {
        let Some(Some(node)) = self.open.pop() else { return };
        if let Some(Some(parent)) = self.open.last_mut() {
            parent.children.push(node);
        } else {
            self.finished_len += self.open_len;
            self.finished.push_back((node, mem::take(&mut self.open_len)));
        }
    }

    pub(super) fn take(&mut self) -> Trace {
        let taken = self.split();
        Trace {
            events: taken.finished.into_iter().map(|(node, _)| node).collect(),
            omitted: taken.omitted,
        }
    }
}
