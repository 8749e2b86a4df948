//! A trace as a flat list of events, for tests.

use alloc::vec::Vec;
use core::iter;

use super::{Node, Record, Trace};

/// One event of a trace, from [`Trace::sent`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sent<'a> {
    name: &'a str,
    depth: usize,
    is_aborted: bool,
}

impl Trace {
    /// Each event, in the order that they began: an event comes before those nested in it, and a
    /// deferred event comes when it ran. A full trace lacks the events that it
    /// [left out](Self::omitted).
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| Ok(cx.dispatch(Click).map(drop)?));
    ///
    /// hub.start_trace();
    /// hub.dispatch(&mut game, HIT)?;
    /// let trace = hub.stop_trace();
    ///
    /// let sent: Vec<_> = trace.sent().map(|event| (event.name(), event.depth())).collect();
    /// assert_eq!(sent, [("Damage", 0), ("Click", 1)]);
    /// assert!(!trace.sent().any(|event| event.is_aborted()));
    /// # Ok::<(), seh::Error>(())
    /// ```
    pub fn sent(&self) -> impl Iterator<Item = Sent<'_>> {
        let mut waiting: Vec<_> = self.events().iter().rev().map(|node| (node, 0)).collect();
        iter::from_fn(move || {
            loop {
                let (node, depth) = waiting.pop()?;
                let sent = Sent::of(node, depth);
                let inner_depth = depth + usize::from(sent.is_some());
                waiting.extend(node.children.iter().rev().map(|child| (child, inner_depth)));
                if sent.is_some() {
                    return sent;
                }
            }
        })
    }
}

impl<'a> Sent<'a> {
    fn of(node: &'a Node, depth: usize) -> Option<Self> {
        let Record::Event { name, .. } = &node.record else { return None };
        let mut done_by_calls = node.children.iter().flat_map(|call| &call.children);
        Some(Self { name, depth, is_aborted: done_by_calls.any(|done| done.record.aborts()) })
    }

    /// The event's type, without module paths, such as `Damage` or `Changed<Hp>`.
    /// [`Trace::sent`] has an example.
    #[must_use]
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// How many events it was nested in. That is 0 for an outermost or a deferred event.
    /// [`Trace::sent`] has an example.
    #[must_use]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Whether it was aborted or replaced, as [`Outcome::is_aborted`](crate::Outcome::is_aborted)
    /// tells. An error is not an abort. If the event filled the trace before its abort, this is
    /// `false`.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.abort());
    ///
    /// hub.start_trace();
    /// hub.dispatch(&mut game, HIT)?;
    /// assert!(hub.stop_trace().sent().any(|event| event.is_aborted()));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn is_aborted(&self) -> bool {
        self.is_aborted
    }
}

impl Record {
    /// Whether the call that it stands under aborted its event.
    pub(super) fn aborts(&self) -> bool {
        matches!(
            self,
            Self::Aborted { too_late: false, .. } | Self::Replaced { too_late: false, .. }
        )
    }
}
