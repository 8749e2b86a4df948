//! Fred and Jim fight to the death, twice, with abilities granted at random.
//!
//! Read `events.rs` for the rules of combat, `abilities.rs` for what bends them, and `overlord.rs`
//! for the narration. The events know nothing of the other two, nor they of each other.

mod abilities;
mod arena;
mod events;
mod overlord;
#[cfg(test)]
mod tests;

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use fastrand::Rng;
use lexopt::prelude::*;
use seh::prelude::*;

use abilities::Ability;
use arena::{Arena, Id};
use events::{Death, MeleeAttack};

const USAGE: &str = "\
usage: epic_battle [--seed N] [--explain] [--html FILE]

  --seed N      replay the battles of seed N, a whole number; the default is random
  --explain     after each attack, show all that its handlers did
  --html FILE   write all that the handlers did to FILE, as a web page";

struct Options {
    seed: u64,
    explain: bool,
    html: Option<PathBuf>,
}

fn main() -> ExitCode {
    // This stream drops the colours when piped, or under NO_COLOR.
    let mut out = anstream::stdout().lock();
    let result = match parse_options() {
        Ok(Some(options)) => run(&options, &mut out),
        Ok(None) => writeln!(out, "{USAGE}").map_err(Into::into),
        Err(error) => {
            anstream::eprintln!("epic_battle: {error}\n\n{USAGE}");
            return ExitCode::from(2);
        }
    };
    match result {
        Err(error) if error.downcast_ref().map(io::Error::kind) != Some(ErrorKind::BrokenPipe) => {
            anstream::eprintln!("epic_battle: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(options: &Options, out: &mut impl Write) -> seh::Result {
    if let Some(path) = &options.html {
        fs::write(path, page(options.seed)?)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    writeln!(out, "Seed {0}. Replay with --seed {0}", options.seed)?;
    battles(&mut Hub::new(), options.seed, options.explain, out)
}

/// Fights in silence, and returns the trace as a web page. One seed always gives the same battles.
fn page(seed: u64) -> seh::Result<String> {
    let mut hub = Hub::new();
    hub.start_trace();
    battles(&mut hub, seed, false, &mut io::sink())?;
    Ok(hub.stop_trace().to_html())
}

fn battles(hub: &mut Hub<Arena>, seed: u64, explain: bool, out: &mut impl Write) -> seh::Result {
    overlord::watch(hub);
    let mut dice = Rng::with_seed(seed);
    for number in 1..=2 {
        writeln!(out, "\n=== Battle {number} ===")?;
        battle(hub, Arena::new(dice.fork()), explain, out)?;
    }
    Ok(())
}

fn battle(
    hub: &mut Hub<Arena>,
    mut arena: Arena,
    explain: bool,
    out: &mut impl Write,
) -> seh::Result {
    for fighter in [Id::Fred, Id::Jim] {
        // He keeps no ability from an earlier battle.
        hub.remove(fighter);
        writeln!(out, "{fighter} enters with {} hp.", arena.hp[&fighter])?;
        for ability in Ability::ALL.into_iter().filter(|_| arena.one_in(2)) {
            ability.grant(hub, fighter);
            writeln!(out, "  He has {}.", ability.name())?;
        }
    }
    if explain {
        hub.start_trace();
    }

    let (mut attacker, mut defender) = (Id::Fred, Id::Jim);
    loop {
        let result = hub.dispatch(&mut arena, MeleeAttack::new(attacker, defender));
        writeln!(out)?;
        for (colour, line) in arena.story.drain(..) {
            writeln!(out, "{colour}{line}{colour:#}")?;
        }
        if explain {
            write!(out, "{}", hub.take_trace())?;
        }

        if let Err(error) = result {
            // However deep the fatal blow was nested, its error arrives here as it was returned.
            let death: Death = error.downcast()?;
            return Ok(writeln!(out, "\n{death}.")?);
        }
        (attacker, defender) = (defender, attacker);
    }
}

/// `None` if the user asked for help.
fn parse_options() -> Result<Option<Options>, lexopt::Error> {
    let mut options = Options { seed: fastrand::u32(..).into(), explain: false, html: None };
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("seed") => options.seed = parser.value()?.parse()?,
            Long("explain") => options.explain = true,
            Long("html") => options.html = Some(parser.value()?.into()),
            Long("help") | Short('h') => return Ok(None),
            _ => return Err(argument.unexpected()),
        }
    }
    Ok(Some(options))
}
