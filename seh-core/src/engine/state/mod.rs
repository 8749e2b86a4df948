//! What the engine remembers while events run.

pub(super) mod budget;
pub(super) mod deferred;
pub(super) mod frame;
pub(super) mod queue;
pub(super) mod sort;
pub(super) mod stack;
