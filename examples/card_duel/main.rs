//! A card game against the computer, which can be saved and resumed.
//!
//! Read `events.rs` for the rules, and `minions.rs` and `spells.rs` for the cards that bend them.
//! Every card is a listener, so `search.rs` can fork a game with `clone`, and `save.rs` can write
//! one down, though neither knows any card. `question.rs` shows how a card asks a player something.

mod audit;
mod command;
mod deck;
mod events;
mod game;
mod id;
mod minions;
mod moves;
mod narrator;
mod preview;
mod question;
mod save;
mod search;
mod spells;
mod table;
mod terminal;
#[cfg(test)]
mod tests;
mod throughput;
mod view;

use std::io::{self, ErrorKind, Write};
use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;

use lexopt::prelude::*;

use game::Game;
use id::Side;

const USAGE: &str = "\
usage: card_duel [--seed N | --resume FILE] [--auto | --playouts N [--threads T]]

  --seed N        deal the game of seed N, a whole number; the default is random
  --resume FILE   go on with a saved game
  --auto          let the computer play both sides
  --playouts N    time N random playouts, each on a fork of one mid-game position
  --threads T     share them among T threads, from 1 to 255; the default is 1";

struct Options {
    start: Start,
    mode: Mode,
}

enum Start {
    Deal { seed: u64 },
    Resume(PathBuf),
}

enum Mode {
    Play { person: Option<Side> },
    Measure { playouts: u32, threads: usize },
}

fn main() -> ExitCode {
    // This stream drops the colours when piped, or under NO_COLOR.
    let mut out = anstream::stdout().lock();
    let result = match parse_options() {
        Ok(Some(options)) => run(options, &mut out),
        Ok(None) => writeln!(out, "{USAGE}").map_err(Into::into),
        Err(error) => {
            anstream::eprintln!("card_duel: {error}\n\n{USAGE}");
            return ExitCode::from(2);
        }
    };
    match result {
        Err(error) if error.downcast_ref().map(io::Error::kind) != Some(ErrorKind::BrokenPipe) => {
            anstream::eprintln!("card_duel: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(options: Options, out: &mut impl Write) -> seh::Result {
    let mut game = match options.start {
        Start::Deal { seed } => {
            writeln!(out, "Seed {seed}. Replay with --seed {seed}")?;
            Game::new(seed)
        }
        Start::Resume(path) => {
            save::read(&path).map_err(|error| format!("cannot resume {path:?}: {error}"))?
        }
    };
    match options.mode {
        Mode::Play { person } => terminal::play(&mut game, person, &mut io::stdin().lock(), out),
        Mode::Measure { playouts, threads } => {
            throughput::measure(&mut game, playouts, threads, out)
        }
    }
}

/// `None` if the user asked for help.
fn parse_options() -> Result<Option<Options>, lexopt::Error> {
    let (mut seed, mut resume, mut auto, mut playouts, mut threads) =
        (None, None, false, None, None);
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("seed") => seed = Some(parser.value()?.parse()?),
            Long("resume") => resume = Some(parser.value()?.into()),
            Long("auto") => auto = true,
            Long("playouts") => playouts = Some(parser.value()?.parse::<NonZero<u32>>()?.get()),
            Long("threads") => threads = Some(parser.value()?.parse::<NonZero<u8>>()?.get()),
            Long("help") | Short('h') => return Ok(None),
            _ => return Err(argument.unexpected()),
        }
    }
    let start = match (seed, resume) {
        (seed, None) => Start::Deal { seed: seed.unwrap_or_else(|| fastrand::u32(..).into()) },
        (None, Some(path)) => Start::Resume(path),
        (Some(_), Some(_)) => return Err("give --seed or --resume, not both".into()),
    };
    let mode = match (playouts, threads) {
        (None, None) => Mode::Play { person: (!auto).then_some(Side::Red) },
        (None, Some(_)) => return Err("--threads needs --playouts".into()),
        (Some(_), _) if auto => return Err("give --auto or --playouts, not both".into()),
        (Some(playouts), _) => Mode::Measure { playouts, threads: threads.map_or(1, usize::from) },
    };
    Ok(Some(Options { start, mode }))
}
