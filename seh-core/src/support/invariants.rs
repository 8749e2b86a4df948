//! Lets the model test look inside a hub.

use crate::{Hub, World};

/// In a debug build, panics if a dispatch has left anything behind in `hub`, or if its tables
/// contradict each other.
pub fn assert_invariants<W: World>(_hub: &Hub<W>) {
    #[cfg(debug_assertions)]
    _hub.engine.assert_invariants();
}
