//! Seh.
