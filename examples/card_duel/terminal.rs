//! Plays a game in the terminal.

use std::io::{self, BufRead, Write};

use crate::command::{Command, HELP};
use crate::deck::Card;
use crate::game::Game;
use crate::id::Side;
use crate::question::{Asked, OpenMove, Progress};
use crate::{preview, save, search, view};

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
    let mut terminal = Terminal { game, person, input, out };
    let mut announced = None;
    loop {
        let Terminal { game, out, .. } = &mut terminal;
        let (turn, side) = (game.table.turn, game.table.active());
        if let Some(winner) = game.table.winner() {
            return Ok(writeln!(out, "\n{winner} wins in turn {turn}.")?);
        }
        if announced.replace(turn) != Some(turn) {
            writeln!(out, "\n=== Turn {turn}: {side} ===")?;
            // The person sees the table before each move, but a resumed question needs it too.
            if person.is_none() || game.open.is_some() {
                view::board(game, out)?;
            }
        }
        if terminal.next_move()? == Ending::Left {
            return Ok(writeln!(terminal.out, "You leave the game in turn {turn}.")?);
        }
    }
}

struct Terminal<'a, I, O> {
    game: &'a mut Game,
    person: Option<Side>,
    input: &'a mut I,
    out: &'a mut O,
}

/// How a move ended.
#[derive(PartialEq)]
enum Ending {
    Made,
    Refused,
    /// The person quit.
    Left,
}

impl<I: BufRead, O: Write> Terminal<'_, I, O> {
    fn next_move(&mut self) -> seh::Result<Ending> {
        let side = self.game.table.active();
        if let Some(open) = self.game.open.clone() {
            return self.make(open);
        }
        if self.person != Some(side) {
            let choice = search::best_move(self.game, search::PLAYOUTS)?;
            return self.make(OpenMove::new(choice));
        }
        self.look(side)?;
        loop {
            match self.read(&[])? {
                Command::Move(choice) => match self.make(OpenMove::new(choice))? {
                    Ending::Refused => {}
                    ending => return Ok(ending),
                },
                Command::Preview(choice) => self.tell(side, &preview::tell(self.game, choice)?)?,
                Command::Look => self.look(side)?,
                _ => return Ok(Ending::Left),
            }
        }
    }

    /// Tells the move's story, or why it was refused, and stops at each question for its answer.
    fn make(&mut self, mut open: OpenMove) -> seh::Result<Ending> {
        // Each attempt tells the story from its start again.
        let (side, mut told) = (self.game.table.active(), 0);
        loop {
            let asked = match self.game.attempt(&open)? {
                Progress::Asks(asked) => asked,
                Progress::Made { story } => {
                    self.tell(side, &story[told..])?;
                    return Ok(Ending::Made);
                }
                Progress::Refused(refusal) => {
                    writeln!(self.out, "Sorry, {refusal}.")?;
                    return Ok(Ending::Refused);
                }
            };
            self.tell(side, &asked.table.story[told..])?;
            told = asked.table.story.len();
            let answer = if self.person == Some(asked.question.side) {
                self.ask(&asked)?
            } else {
                Some(search::best_answer(self.game, &open, &asked, search::PLAYOUTS)?)
            };
            let Some(answer) = answer else { return Ok(Ending::Left) };
            open = open.answered(answer);
        }
    }

    /// `None` if the person leaves.
    fn ask(&mut self, asked: &Asked) -> seh::Result<Option<usize>> {
        loop {
            let options = view::question(asked, self.out)?;
            match self.read(&options)? {
                Command::Answer(index) => return Ok(Some(index)),
                Command::Look => {
                    write!(self.out, "Before this move:")?;
                    self.look(asked.question.side)?;
                    self.tell(self.game.table.active(), &asked.table.story)?;
                }
                _ => return Ok(None),
            }
        }
    }

    /// Obeys the commands that mean the same at any prompt, and returns the first of another kind.
    fn read(&mut self, options: &[String]) -> seh::Result<Command> {
        let Self { game, input, out, .. } = self;
        loop {
            write!(out, "> ")?;
            out.flush()?;
            let mut line = Vec::new();
            if input.read_until(b'\n', &mut line)? == 0 {
                writeln!(out)?;
                return Ok(Command::Quit);
            }
            match Command::parse(&line, options) {
                Ok(Some(Command::Save(path))) => match save::write(game, &path) {
                    Ok(()) => writeln!(out, "Saved. Go on later with --resume {path:?}")?,
                    Err(error) => writeln!(out, "Sorry, cannot save to {path:?}: {error}.")?,
                },
                Ok(Some(Command::Cards)) => view::cards(&Card::ALL, out)?,
                Ok(Some(Command::Help)) => writeln!(out, "{HELP}")?,
                Ok(Some(command)) => return Ok(command),
                Ok(None) => {}
                Err(mistake) => writeln!(out, "Sorry, {mistake}.")?,
            }
        }
    }

    fn look(&mut self, side: Side) -> seh::Result {
        writeln!(self.out)?;
        view::board(self.game, self.out)?;
        Ok(view::hand(&self.game.table, side, self.out)?)
    }

    fn tell(&mut self, side: Side, story: &[String]) -> io::Result<()> {
        let colour = view::colour(side);
        story.iter().try_for_each(|line| writeln!(self.out, "{colour}{line}{colour:#}"))
    }
}
