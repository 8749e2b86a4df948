//! The types through which a program uses the engine.

mod attempt;
mod binder;
mod cx;
mod hub;
mod hub_methods;
mod prepare;
mod scope;

pub use attempt::{Attempt, Pending};
pub use binder::{Accepts, Binder, Unconditional};
pub use cx::Cx;
pub use hub::Hub;
pub use prepare::Prepared;
pub use scope::Scope;
