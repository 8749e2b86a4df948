//! Plays a game in the terminal.

use std::io::{BufRead, Write};
use std::ops::ControlFlow;

use crate::command::{Command, HELP};
use crate::deck::Card;
use crate::game::{Game, Move};
use crate::id::Side;
use crate::{narrator, save, search, view};

/// The computer plays each side that `person` does not.
pub(crate) fn play(
    game: &mut Game,
    person: Option<Side>,
    input: &mut impl BufRead,
    out: &mut impl Write,
) -> seh::Result {
    if let Some(side) = person {
        writeln!(out, "You are {side}. Type help for the rules and the commands.")?;
    }
    let mut announced = None;
    loop {
        if let Some(winner) = game.table.winner() {
            return Ok(writeln!(out, "\n{winner} wins in turn {}.", game.table.turn)?);
        }
        let (turn, side) = (game.table.turn, game.table.active());
        if announced.replace(turn) != Some(turn) {
            writeln!(out, "\n=== Turn {turn}: {side} ===")?;
            if person.is_none() {
                view::board(game, out)?;
            }
        }
        if person != Some(side) {
            let choice = search::best_move(game, search::PLAYOUTS)?;
            make(game, choice, out)?;
        } else if ask_for_move(game, input, out)?.is_break() {
            return Ok(writeln!(out, "You leave the game in turn {turn}.")?);
        }
    }
}

/// Obeys commands until a move is made, or the person leaves.
fn ask_for_move(
    game: &mut Game,
    input: &mut impl BufRead,
    out: &mut impl Write,
) -> seh::Result<ControlFlow<()>> {
    look(game, out)?;
    loop {
        write!(out, "> ")?;
        out.flush()?;
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            writeln!(out)?;
            return Ok(ControlFlow::Break(()));
        }
        match Command::parse(&line) {
            Ok(Some(Command::Move(choice))) => {
                if make(game, choice, out)? {
                    return Ok(ControlFlow::Continue(()));
                }
            }
            Ok(Some(Command::Save(path))) => match save::write(game, &path) {
                Ok(()) => writeln!(out, "Saved. Go on later with --resume {path:?}")?,
                Err(error) => writeln!(out, "Sorry, cannot save to {path:?}: {error}.")?,
            },
            Ok(Some(Command::Look)) => look(game, out)?,
            Ok(Some(Command::Cards)) => view::cards(&Card::ALL, out)?,
            Ok(Some(Command::Help)) => writeln!(out, "{HELP}")?,
            Ok(Some(Command::Quit)) => return Ok(ControlFlow::Break(())),
            Ok(None) => {}
            Err(mistake) => writeln!(out, "Sorry, {mistake}.")?,
        }
    }
}

fn look(game: &mut Game, out: &mut impl Write) -> seh::Result {
    writeln!(out)?;
    view::board(game, out)?;
    Ok(view::hand(game, out)?)
}

/// Tells the move's story, or why it was refused. Returns whether it was made.
fn make(game: &mut Game, choice: Move, out: &mut impl Write) -> seh::Result<bool> {
    let colour = view::colour(game.table.active());
    let told = narrator::tell(game, choice)?;
    match &told {
        Ok(story) => writeln!(out, "{colour}{}{colour:#}", story.join("\n"))?,
        Err(refusal) => writeln!(out, "Sorry, {refusal}.")?,
    }
    Ok(told.is_ok())
}
