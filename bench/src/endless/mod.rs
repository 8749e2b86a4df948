//! What an endless loop costs before the default limits end it.

mod loops;
mod maze;

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use seh::Hub;

use self::loops::Loop;
use self::maze::{ECHO, HERO, Maze};
use crate::Error;
use crate::measure::timed;

/// How long the table waits for one loop.
const PATIENCE: Duration = Duration::from_secs(30);

/// Prints a table of every loop, and then fails if a limit did not end each of them in time.
pub(crate) fn run_all(out: &mut dyn Write) -> Result<(), Error> {
    writeln!(out, "| Name | Loop | Error | CPU (s) | Peak (MiB) | Kept (MiB) |")?;
    writeln!(out, "|---|---|---|--:|--:|--:|")?;
    let mut failures = Vec::new();
    for Loop { name, description, .. } in loops::all() {
        match row_from_own_process(name) {
            Ok(row) => out.write_all(&row)?,
            Err(error) => {
                writeln!(out, "| `{name}` | {description} | - | - | - | - |")?;
                failures.push(format!("`{name}`: {error}"));
            }
        }
    }
    if failures.is_empty() { Ok(()) } else { Err(Error::Loop(failures.join("\n"))) }
}

/// In a process of its own, a loop has its own peak of memory, and can be stopped.
fn row_from_own_process(name: &str) -> Result<Vec<u8>, Error> {
    let mut child = Command::new(env::current_exe()?)
        .args(["endless", name])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let start = Instant::now();
    while child.try_wait()?.is_none() {
        if start.elapsed() > PATIENCE {
            child.kill()?;
            child.wait()?;
            return Err(Error::Loop(format!("it was still running after {PATIENCE:?}")));
        }
        thread::sleep(Duration::from_millis(20));
    }
    let output = child.wait_with_output()?;
    if !output.status.success() {
        let log = String::from_utf8_lossy(&output.stderr);
        return Err(Error::Loop(format!("{}: {}", output.status, log.trim())));
    }
    Ok(output.stdout)
}

/// Prints one row of that table, however long it takes. `wanted` is its name, or its number from 1.
pub(crate) fn run_one(out: &mut dyn Write, wanted: &str) -> Result<(), Error> {
    let Loop { name, description, set_up } = find(wanted)?;
    let (mut hub, mut maze) = (Hub::new(), Maze::default());
    set_up(&mut hub, &mut maze);
    let (result, time) = timed(|| match maze.cycle {
        0 => hub.dispatch(&mut maze, ECHO),
        _ => hub.fire(&mut maze, HERO, ECHO),
    });
    let error = match result {
        Err(seh::Error::Nesting { .. }) => "Nesting",
        Err(seh::Error::Work { .. }) => "Work",
        Err(seh::Error::Backlog { .. }) => "Backlog",
        Err(seh::Error::ParentCycle { .. }) => "ParentCycle",
        other => return Err(Error::Loop(format!("no limit ended `{name}`: {other:?}"))),
    };
    let seconds = time.as_secs_f64();
    let peak = peak_mebibytes().map_or_else(|| "unknown".into(), |peak| peak.to_string());
    // What the hub has kept is what dropping it frees.
    let kept = allocation_counter::measure(|| drop(hub)).bytes_current.unsigned_abs() >> 20;
    Ok(writeln!(out, "| `{name}` | {description} | `{error}` | {seconds:.2} | {peak} | {kept} |")?)
}

fn find(wanted: &str) -> Result<&'static Loop, Error> {
    let found = match wanted.parse::<usize>() {
        Ok(number) => number.checked_sub(1).and_then(|index| loops::all().nth(index)),
        Err(_) => loops::all().find(|it| it.name == wanted),
    };
    found.ok_or_else(|| {
        let names: Vec<_> = loops::all().map(|it| it.name).collect();
        Error::Loop(format!("no loop is called `{wanted}`; there are {}", names.join(", ")))
    })
}

/// This process's peak resident memory, on Linux.
fn peak_mebibytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()?.div_ceil(1024))
}
