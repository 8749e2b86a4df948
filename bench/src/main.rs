//! Measures Seh against Bevy's observers, evenio and a plain list of closures.
//!
//! `cargo run --release -p seh-bench -- --help` lists the modes.

mod args;
mod campaign;
mod checksum;
mod cloning;
mod compare;
mod endless;
mod error;
mod instructions;
mod measure;
mod profile;
mod report;
mod scaling;
mod systems;
mod workload;

use std::io::{self, Write};
use std::process::ExitCode;

use crate::args::{Command, USAGE};
use crate::compare::Comparison;
use crate::error::Error;
use crate::report::{Chart, json, table};

fn main() -> ExitCode {
    let command = match Command::from_env() {
        Ok(command) => command,
        Err(error) => {
            complain(format_args!("error: {error}\n\n{USAGE}"));
            return ExitCode::from(2);
        }
    };
    if cfg!(debug_assertions) {
        complain("warning: this is a debug build; pass --release to cargo for real figures\n");
    }
    match run(command, &mut io::stdout().lock()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            complain(format_args!("error: {error}\n"));
            ExitCode::FAILURE
        }
    }
}

/// Unlike `eprint!`, this does not panic on a closed pipe.
fn complain(message: impl std::fmt::Display) {
    _ = write!(io::stderr(), "{message}");
}

fn run(command: Command, out: &mut dyn Write) -> Result<(), Error> {
    match command {
        Command::Compare { workloads, chart, options } => {
            let results = workloads.into_iter().map(|each| Comparison::run(each, options.rounds));
            let results = results.collect::<Result<Vec<_>, _>>()?;
            // The table and the chart are both attempted, so that a fault in one loses no results.
            let print = if options.json { json::comparisons } else { table::comparisons };
            let printed = print(out, &results);
            if let Some(path) = chart {
                std::fs::write(&path, Chart(&results).to_string())
                    .map_err(|error| Error::Chart(path, error))?;
            }
            printed?;
        }
        Command::Instructions { workloads, json } => {
            let counts = workloads.into_iter().map(instructions::count);
            let print = if json { json::instructions } else { table::instructions };
            print(out, &counts.collect::<Result<Vec<_>, _>>()?)?;
        }
        Command::Scaling(options) => {
            let print = if options.json { json::scaling } else { table::scaling };
            print(out, &scaling::run(options.rounds)?)?;
        }
        Command::Clone(options) => {
            let print = if options.json { json::cloning } else { table::cloning };
            print(out, &cloning::run(options.rounds)?)?;
        }
        Command::Profile { workload, iterations } => {
            let nanos = profile::run(workload, iterations)?;
            writeln!(out, "{workload}: {nanos:.1} ns per {}", workload.unit())?;
        }
        Command::Endless(None) => endless::run_all(out)?,
        Command::Endless(Some(name)) => endless::run_one(out, &name)?,
        Command::Help => out.write_all(USAGE.as_bytes())?,
    }
    Ok(())
}
