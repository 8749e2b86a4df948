//! The user's code, with its types erased for storage.

pub(super) mod callback;
pub(super) mod closure;
pub(super) mod event;
pub(super) mod listener;
