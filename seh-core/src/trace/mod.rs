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

mod html;
mod record;
mod recorder;
mod sent;
#[cfg(feature = "tracing")]
mod spans;
mod text;
mod tracer;
mod tree;

pub use record::{Cause, Change, Phase, Record, Turn};
pub(crate) use recorder::{Checkpoint, Recorder};
pub use sent::Sent;
pub(crate) use text::{Fields, text};
pub(crate) use tracer::{SharedRecorder, Tracer};
pub use tree::{Node, Trace};
