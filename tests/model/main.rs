//! Runs random programs on a hub and on a plain model of the rules, and compares all that the
//! programs can see: each call and its context, each outcome, each question and attempt, the
//! bindings, the work done and the values still alive. Queries, and `before` and `after`, have
//! smaller random programs of their own, in `market.rs`.
//!
//! `SEH_SEEDS=0..100000 cargo test --release --test model` runs other seeds, and `SEH_SEEDS=7` one.

mod constraints;
mod engine;
mod generate;
mod habits;
mod kinds;
mod market;
mod model;
mod play;
mod program;
mod queries;
mod species;
mod state;

use std::env;
use std::ops::Range;

use crate::play::{Mode, play};

const DEFAULT_SEEDS: Range<u64> = 0..1_000;

fn seeds() -> Range<u64> {
    let Ok(text) = env::var("SEH_SEEDS") else { return DEFAULT_SEEDS };
    let seed = |text: &str| text.trim().parse().expect("SEH_SEEDS is a seed, or a range like 0..9");
    let seeds = match text.split_once("..") {
        Some((first, end)) => seed(first)..seed(end),
        None => seed(&text)..seed(&text) + 1,
    };
    assert!(!seeds.is_empty(), "SEH_SEEDS is an empty range");
    seeds
}

#[test]
fn a_hub_agrees_with_the_model() {
    seeds().for_each(|seed| play(seed, Mode::Plain));
}

#[test]
fn a_traced_hub_agrees_with_the_model() {
    seeds().for_each(|seed| play(seed, Mode::Traced));
}

#[test]
fn a_hub_forked_between_events_agrees_with_the_model() {
    seeds().for_each(|seed| play(seed, Mode::Forked));
}

#[test]
fn a_hub_reloaded_between_events_agrees_with_the_model() {
    seeds().for_each(|seed| play(seed, Mode::Reloaded));
}

#[test]
fn a_hub_whose_attempts_are_undone_agrees_with_the_model() {
    seeds().for_each(|seed| play(seed, Mode::Undone));
}

#[test]
fn a_dispatch_takes_the_work_that_the_model_counts() {
    seeds().for_each(|seed| play(seed, Mode::Budgeted));
}
