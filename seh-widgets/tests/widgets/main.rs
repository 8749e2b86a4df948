//! One binary for all tests, since each would link the whole web stack again.

mod browser;
mod client;
#[path = "../../examples/dashboard/app/mod.rs"]
mod dashboard;
mod dashboard_cards;
mod effects;
mod events;
mod forms;
mod generator;
mod http;
mod http_limits;
mod live_elements;
mod live_forms;
mod log;
mod probe;
#[cfg(all(unix, any(feature = "postgres", feature = "redb")))]
mod processes;
mod restarts;
mod retries;
mod stores;
mod team;
mod tree;
mod typed_values;
mod views;
mod visitors;
