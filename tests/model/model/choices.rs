//! Questions for a player, and attempts.

use std::collections::VecDeque;

use super::{Model, Result};
use crate::program::{Command, Question};
use crate::state::{AttemptEnd, Failure, Line};

/// The attempt that is running.
#[derive(Clone)]
pub(super) struct Attempt {
    answers: VecDeque<usize>,
    /// Set by the first question that gets no good answer.
    end: Option<AttemptEnd>,
}

impl Model {
    /// Returns how it ended, and what was logged on the way.
    pub(crate) fn attempt(
        &mut self,
        commands: &[Command],
        answers: &[usize],
    ) -> (AttemptEnd, Vec<Line>) {
        let before = self.clone();
        self.attempt = Some(Attempt { answers: answers.iter().copied().collect(), end: None });
        let result = commands.iter().try_for_each(|command| self.command(command));
        let Attempt { answers, end } = self.attempt.take().expect("it was set above");
        let end = end.unwrap_or(match (result, answers.len()) {
            (Err(failure), _) => AttemptEnd::Failed(failure),
            (Ok(()), 0) => AttemptEnd::Done,
            (Ok(()), unused) => AttemptEnd::Failed(Failure::UnusedAnswers(unused)),
        });
        let log = self.state.end_turn();
        if end != AttemptEnd::Done {
            *self = before;
        }
        (end, log)
    }

    pub(super) fn choose(&mut self, question: Question) -> Result {
        let answer = self.answer(question);
        self.state.chose(question, answer);
        if question.ignores_errors { Ok(()) } else { answer.map(drop) }
    }

    fn answer(&mut self, question: Question) -> Result<usize> {
        self.check_halt()?;
        let is_lost = self.attempt.as_ref().is_some_and(|attempt| attempt.end.is_some());
        let answer = match question.options {
            _ if is_lost => None,
            0 => return Err(Failure::NoOptions),
            1 => Some(0),
            _ => self.state.ask(question).or_else(|| self.attempt.as_mut()?.answers.pop_front()),
        };
        let (failure, end) = match answer {
            Some(answer) if answer < question.options => return Ok(answer),
            Some(bad) => (Failure::BadAnswer(bad), AttemptEnd::Failed(Failure::BadAnswer(bad))),
            None => (Failure::Unanswered, AttemptEnd::Asks(question)),
        };
        if let Some(attempt) = &mut self.attempt {
            attempt.end.get_or_insert(end);
        }
        if !self.in_flight.is_empty() {
            self.halt = Some(failure);
            self.work.is_unspecified = true;
        }
        Err(failure)
    }

    pub(super) fn check_halt(&self) -> Result {
        self.halt.map_or(Ok(()), Err)
    }
}
