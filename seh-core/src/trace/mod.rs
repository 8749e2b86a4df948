//! A record of what events did, which answers "why did that deal 7?".
//!
//! ```
//! # use seh::prelude::*;
//! # struct Game;
//! # impl World for Game { type Target = u32; }
//! #[derive(Event)]
//! #[event(stages(Modify))]
//! struct Damage {
//!     #[event(target)]
//!     victim: u32,
//!     amount: i32,
//! }
//!
//! let mut hub = Hub::<Game>::new();
//! hub.on(1).at(DamageStage::Modify, |hit, _| hit.amount -= 12);
//!
//! hub.start_trace();
//! hub.dispatch(&mut Game, Damage { victim: 1, amount: 30 })?;
//! let trace = hub.stop_trace();
//! assert!(trace.to_string().contains("amount 30 -> 18"));
//! # Ok::<(), seh::Error>(())
//! ```

mod record;
mod recorder;
#[cfg(feature = "tracing")]
mod spans;
mod text;
mod tree;

pub use record::{Cause, Phase, Record, Turn};
pub(crate) use recorder::Recorder;
pub(crate) use text::{Fields, text};
pub use tree::{Node, Trace};

use crate::{Hub, World};

/// Tracing.
impl<W: World> Hub<W> {
    /// Starts to record a [`Trace`] of at most [`Limits::trace`](crate::Limits::trace) records.
    /// Forks do not record.
    pub fn start_trace(&mut self) {
        self.recorder.get_or_insert_default().start(self.limits.trace);
    }

    /// Takes what has been recorded, and goes on recording. Empty if no trace was started.
    #[must_use]
    pub fn take_trace(&mut self) -> Trace {
        self.recorder.as_mut().map(|recorder| recorder.take()).unwrap_or_default()
    }

    /// Stops recording, and takes what has been recorded.
    pub fn stop_trace(&mut self) -> Trace {
        self.recorder.take().map(|mut recorder| recorder.take()).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn note(&mut self, note: impl FnOnce(&mut Recorder)) {
        if let Some(recorder) = &mut self.recorder {
            note(recorder);
        }
    }
}
