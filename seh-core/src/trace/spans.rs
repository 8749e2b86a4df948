//! Emits records through the `tracing` crate, at `DEBUG` level with the target `seh`.

use alloc::vec::Vec;

use tracing::{Level, Span};

use super::Record;

/// The entered spans. `EnteredSpan` is not `Send`, so they are entered and left by hand.
#[derive(Default)]
pub(super) struct Spans(Vec<Span>);

pub(super) fn are_wanted() -> bool {
    tracing::enabled!(target: "seh", Level::DEBUG)
}

impl Spans {
    pub(super) fn open(&mut self, record: &Record) {
        let span = match record {
            Record::Event { name, fields, source, site } => {
                tracing::debug_span!(target: "seh", "event", name = &**name, ?fields, source = source.as_deref(), site = &**site)
            }
            Record::Call { turn, queued_at } => tracing::debug_span!(
                target: "seh",
                "call",
                handler = &*turn.handler,
                on = turn.target.as_deref(),
                phase = %turn.phase,
                priority = turn.priority,
                queued_at = queued_at.as_deref(),
            ),
            Record::Binding { .. } => {
                tracing::trace!(target: "seh", "{record}");
                Span::none()
            }
            leaf => {
                tracing::debug!(target: "seh", "{leaf}");
                Span::none()
            }
        };
        span.with_subscriber(|(id, subscriber)| subscriber.enter(id));
        self.0.push(span);
    }

    pub(super) fn close(&mut self) {
        if let Some(span) = self.0.pop() {
            span.with_subscriber(|(id, subscriber)| subscriber.exit(id));
        }
    }
}
