//! The command line.

use std::num::NonZeroU32;
use std::path::PathBuf;

use lexopt::prelude::*;

use crate::workload::Workload;

pub(crate) const USAGE: &str = "\
Usage: seh-bench [WORKLOAD...] [--json] [--rounds N] [--chart FILE]
       seh-bench instructions [WORKLOAD...] [--json]
       seh-bench scaling [--json] [--rounds N]
       seh-bench clone [--json] [--rounds N]
       seh-bench endless [LOOP]
       seh-bench profile WORKLOAD ITERATIONS

With no command, runs the workloads on every system, interleaved, and prints their ratios.

Workloads (default: all):
  A whole game  campaign, truce
  Realistic     tapped, listener, hooked, options, nested, global, battle, deep, query,
                scattered, scattered_fn, many_types, summon, fork, redirected, reordered
  Basic         single, damage, bubble, fanout, crowd, churn

Commands:
  instructions  Seh's instructions on each workload, counted by valgrind's callgrind
  scaling       Seh's time per item at 10,000 items and at 100,000
  clone         Cloning a hub with 200 listeners, and an attempt on it, against 100 damage events
  endless       What each endless loop, or only the one named, costs before a limit ends it
  profile       One workload on Seh alone, for perf or
                valgrind --tool=callgrind --toggle-collect='*::measured'

Options:
  --json        Print one JSON object a line, not a table
  --rounds N    Take the median of N samples (default: 31)
  --chart FILE  Also draw the results as an SVG chart
  -h, --help    Print this message

Build with --no-default-features to leave out Bevy and evenio.
";

const DEFAULT_ROUNDS: u32 = 31;

#[derive(Debug)]
pub(crate) enum Command {
    Compare {
        workloads: Vec<Workload>,
        chart: Option<PathBuf>,
        options: Options,
    },
    Instructions {
        workloads: Vec<Workload>,
        json: bool,
    },
    Scaling(Options),
    Clone(Options),
    Profile {
        workload: Workload,
        iterations: u32,
    },
    /// Every loop, or only this one.
    Endless(Option<String>),
    Help,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub(crate) json: bool,
    pub(crate) rounds: u32,
}

impl Command {
    pub(crate) fn from_env() -> Result<Self, lexopt::Error> {
        let (mut json, mut rounds, mut chart) = (false, None, None);
        let mut words = Vec::new();
        let mut parser = lexopt::Parser::from_env();
        while let Some(arg) = parser.next()? {
            match arg {
                Short('h') | Long("help") => return Ok(Self::Help),
                Long("json") => json = true,
                Long("rounds") => rounds = Some(count(&parser.value()?.string()?)?),
                Long("chart") => chart = Some(chart_path(parser.value()?.string()?)?),
                Value(word) => words.push(word.string()?),
                _ => return Err(arg.unexpected()),
            }
        }

        let options = Options { json, rounds: rounds.unwrap_or(DEFAULT_ROUNDS) };
        match *words.iter().map(String::as_str).collect::<Vec<_>>() {
            [command @ ("instructions" | "scaling" | "clone" | "endless" | "profile"), ..]
                if chart.is_some() =>
            {
                Err(format!("`{command}` draws no chart").into())
            }
            ["instructions", ..] if rounds.is_some() => {
                Err("`instructions` takes no `--rounds`: its counts repeat exactly".into())
            }
            ["instructions", ref names @ ..] => {
                Ok(Self::Instructions { workloads: workloads(names)?, json })
            }
            ["endless", ref name @ ..] if name.len() <= 1 && !json && rounds.is_none() => {
                Ok(Self::Endless(name.first().map(ToString::to_string)))
            }
            ["endless", ..] => Err("`endless` takes just the name of a loop, if anything".into()),
            ["scaling"] => Ok(Self::Scaling(options)),
            ["clone"] => Ok(Self::Clone(options)),
            [command @ ("scaling" | "clone"), extra, ..] => {
                Err(format!("unexpected `{extra}` after `{command}`").into())
            }
            ["profile", name, iterations] if !json && rounds.is_none() => {
                Ok(Self::Profile { workload: workload(name)?, iterations: count(iterations)? })
            }
            ["profile", ..] => Err("`profile` takes just a workload and a count".into()),
            ref names => Ok(Self::Compare { workloads: workloads(names)?, chart, options }),
        }
    }
}

fn workloads(names: &[&str]) -> Result<Vec<Workload>, String> {
    if names.is_empty() {
        return Ok(Workload::ALL.into());
    }
    names.iter().copied().map(workload).collect()
}

fn workload(name: &str) -> Result<Workload, String> {
    let found = Workload::ALL.iter().copied().find(|workload| workload.name() == name);
    found.ok_or_else(|| format!("no workload is called `{name}`"))
}

fn count(text: &str) -> Result<u32, String> {
    let count = text.parse().map(NonZeroU32::get);
    count.map_err(|_| format!("`{text}` is not a count from 1 to {}", u32::MAX))
}

/// Stops `--chart --json` from writing a file called `--json`.
fn chart_path(text: String) -> Result<PathBuf, String> {
    if text.is_empty() || text.starts_with('-') {
        return Err(format!("`--chart` needs a file name, not `{text}`"));
    }
    Ok(text.into())
}
