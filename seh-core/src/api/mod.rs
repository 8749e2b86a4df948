//! The types through which a program uses the engine.

mod attempt;
mod binder;
mod cx;
mod hub;
mod prepare;
mod scope;
mod shared_methods;

pub use attempt::{Attempt, Pending};
pub use binder::{Accepts, Binder, Unconditional, UnlessAborted};
pub use cx::Cx;
pub use hub::Hub;
pub use prepare::Prepared;
pub use scope::Scope;
pub(crate) use shared_methods::{query_methods, reading_methods};
