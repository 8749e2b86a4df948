//! Part of Seh.
