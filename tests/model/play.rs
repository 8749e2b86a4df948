//! Plays one program on a hub and on the model, and compares them after each command.

use std::thread;

use seh::{Error, Hub, Limits};

use crate::engine::{self, Game, Token};
use crate::generate;
use crate::model::{Model, Work};
use crate::program::{Attempt, Code, Command, Turn};
use crate::state::{AttemptEnd, Failure, Line};

/// What is done to the hub along the way. None of it may change what the program sees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Plain,
    Traced,
    /// Each event is sent through a new fork.
    Forked,
    /// Each event is sent through a hub that was just saved and loaded.
    Reloaded,
    /// Each event is first sent in an attempt that fails.
    Undone,
    /// Each event is allowed only the work that it needs.
    Budgeted,
}

pub(crate) fn play(seed: u64, mode: Mode) {
    let program = generate::program(seed);
    let mut pair =
        Pair { mode, hub: Hub::new(), game: Game::new(&program), model: Model::new(&program) };
    pair.hub.limits_mut().nesting = program.size.nesting;
    pair.game.names_unsaved_code = mode == Mode::Reloaded;
    if mode == Mode::Traced {
        pair.hub.start_trace();
    }
    for (index, turn) in program.turns.iter().enumerate() {
        let _place = Place { seed, code: &program.code, turns: &program.turns[..=index] };
        pair.take_turn(turn);
    }
    drop(pair);
    assert_eq!(Token::alive(), 0, "seed {seed}: a dropped hub leaked");
}

#[derive(Clone)]
struct Pair {
    mode: Mode,
    hub: Hub<Game>,
    game: Game,
    model: Model,
}

impl Pair {
    fn take_turn(&mut self, turn: &Turn) {
        match turn {
            Turn::Do(command) => self.run(command),
            Turn::Attempt(attempt) => self.attempt(attempt),
            Turn::Fork(commands) => {
                let mut fork = self.clone();
                commands.iter().for_each(|command| fork.run(command));
            }
        }
        assert_eq!(Token::alive(), self.model.values_held(), "values still alive");
    }

    fn run(&mut self, command: &Command) {
        self.model.work = Work::default();
        self.model.command(command).expect("the main loop handles every failure");
        let expected = self.model.state.end_turn();

        if let Command::Send(_) | Command::Defer(..) = command {
            match self.mode {
                Mode::Undone => self.attempt_in_vain(command, &expected),
                Mode::Budgeted => self.limit_work(command),
                _ => self.replace_hub(),
            }
        }
        assert_same_log(&log_of(command, &mut self.hub, &mut self.game), &expected);

        // Listing after each of a large program's many binds would take most of the test's time.
        if !matches!(command, Command::Bind(_) | Command::Change(_)) {
            self.assert_same_bindings();
        }
    }

    /// Attempts the commands until they no longer ask, or the player has no more replies.
    fn attempt(&mut self, Attempt { commands, answers, replies }: &Attempt) {
        self.hub.limits_mut().work = Limits::default().work;
        let (mut answers, mut replies) = (answers.clone(), replies.iter());
        loop {
            self.replace_hub();
            let (expected_end, expected) = self.model.attempt(commands, &answers);
            let (end, log) = engine::attempt(commands, &answers, &mut self.hub, &mut self.game);
            assert_same_log(&log, &expected);
            assert_eq!(end, expected_end, "with the answers {answers:?}");
            assert_eq!(self.game.state, self.model.state, "the world after {end:?}");
            self.assert_same_bindings();

            let (AttemptEnd::Asks(question), Some(reply)) = (end, replies.next()) else { return };
            answers.push(reply % question.options);
        }
    }

    fn replace_hub(&mut self) {
        match self.mode {
            Mode::Forked => self.hub = self.hub.clone(),
            Mode::Reloaded => engine::reload(&mut self.hub, &mut self.game),
            Mode::Plain | Mode::Traced | Mode::Undone | Mode::Budgeted => {}
        }
    }

    fn assert_same_bindings(&mut self) {
        seh::__private::assert_invariants(&self.hub);
        let scope = self.hub.with(&mut self.game);
        let expected: Vec<_> = self.model.listings().collect();
        assert_eq!(engine::listings(scope.all_bindings(), &scope), expected, "bindings left");
    }

    /// `log` is what the command logs when it is not in an attempt.
    fn attempt_in_vain(&mut self, command: &Command, log: &[Line]) {
        let attempt = self.hub.attempt(&mut self.game, &[], |scope| {
            engine::command(command, scope)?;
            scope.choose("nothing", None::<()>)
        });
        let stuck = log.iter().find_map(|line| match line {
            Line::Chose(_, Err(it @ (Failure::Unanswered | Failure::BadAnswer(_)))) => Some(it),
            _ => None,
        });
        match stuck {
            None => assert!(matches!(attempt, Err(Error::NoOptions { .. }))),
            Some(Failure::Unanswered) => assert!(matches!(attempt, Ok(seh::Attempt::Asks(_)))),
            Some(_) => assert!(matches!(attempt, Err(Error::BadAnswer { .. }))),
        }
    }

    /// The most work that the model allows must be enough, and less than its least must not.
    fn limit_work(&mut self, command: &Command) {
        if let Some(too_little) = self.model.work.least().checked_sub(1) {
            let mut fork = self.hub.clone();
            fork.limits_mut().work = too_little;
            let log = log_of(command, &mut fork, &mut self.game.clone());
            assert!(
                matches!(log.last(), Some(Line::Ended(_, Err(Failure::Work | Failure::Panic(_))))),
                "{too_little} units of work should be too few: {log:#?}"
            );
        }
        self.hub.limits_mut().work = self.model.work.most().unwrap_or(Limits::default().work);
    }
}

#[track_caller]
fn assert_same_log(log: &[Line], expected: &[Line]) {
    for line in 0..log.len().max(expected.len()) {
        assert_eq!(log.get(line), expected.get(line), "after {:#?}", &log[..line]);
    }
}

fn log_of(command: &Command, hub: &mut Hub<Game>, game: &mut Game) -> Vec<Line> {
    engine::command(command, &mut hub.with(game)).expect("the main loop handles every failure");
    game.state.end_turn()
}

/// Says where a failure happened, even if it is a panic inside the engine.
struct Place<'a> {
    seed: u64,
    code: &'a Code,
    turns: &'a [Turn],
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.code.rules.iter().for_each(|rule| eprintln!("{rule:?}"));
            self.code.methods.iter().for_each(|method| eprintln!("{method:?}"));
            self.turns.iter().for_each(|turn| eprintln!("{turn:?}"));
            eprintln!("failed on the last turn above; repeat with SEH_SEEDS={}", self.seed);
        }
    }
}
