//! Asks questions, and makes attempts.

use seh::prelude::*;
use seh::{Attempt, Error};

use super::{Game, command, failure};
use crate::program::{Command, Question};
use crate::state::{AttemptEnd, Line};

/// Each option is its index plus this, so that an index cannot pass for an option.
const FIRST_OPTION: usize = 100;

fn options(question: Question) -> Vec<usize> {
    (FIRST_OPTION..).take(question.options).collect()
}

pub(super) fn choose(question: Question, scope: &mut Scope<Game>) -> Result<(), Error> {
    let chosen = scope.choose(question, options(question));
    let answer = chosen.as_ref().map(|option| option - FIRST_OPTION).map_err(failure);
    scope.world.state.chose(question, answer);
    if question.ignores_errors { Ok(()) } else { chosen.map(drop) }
}

pub(super) fn question_in(choice: &seh::Choice) -> Question {
    let question = *choice.prompt().expect("every prompt is a question");
    assert_eq!(choice.options(), Some(&options(question)[..]));
    question
}

/// Returns how it ended, and what was logged on the way.
pub(crate) fn attempt(
    commands: &[Command],
    answers: &[usize],
    hub: &mut Hub<Game>,
    game: &mut Game,
) -> (AttemptEnd, Vec<Line>) {
    let mut log = Vec::new();
    let attempt = hub.attempt(game, answers, |scope| {
        let result = commands.iter().try_for_each(|it| command(it, scope));
        log.clone_from(&scope.world.state.log);
        result
    });
    let end = match attempt {
        Ok(Attempt::Done(())) => {
            assert_eq!(game.state.end_turn(), log, "the world that was kept");
            AttemptEnd::Done
        }
        Ok(Attempt::Asks(pending)) => {
            assert_eq!(pending.world.state.log, log, "the world that the player is shown");
            AttemptEnd::Asks(question_in(&pending.choice))
        }
        Err(error) => AttemptEnd::Failed(failure(&error)),
    };
    (end, log)
}
