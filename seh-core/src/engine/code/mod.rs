//! The user's code, with its types erased for storage.

pub(super) mod closure;
pub(super) mod listener;
