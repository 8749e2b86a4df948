//! One binary for all tests, since each would link the whole web stack again.

mod browser;
mod client;
#[path = "../../examples/dashboard/app/mod.rs"]
mod dashboard;
mod events;
mod forms;
mod generator;
mod http;
mod http_limits;
mod probe;
#[cfg(any(feature = "postgres", feature = "redb"))]
mod processes;
mod restarts;
mod stores;
mod tree;
mod views;
