//! The results, for people and for programs.

mod chart;
pub(crate) mod json;
pub(crate) mod table;

pub(crate) use chart::Chart;
