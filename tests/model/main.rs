//! Runs random programs on a hub and on a plain model of the rules, and compares all that the
//! programs can see: each call and its context, each outcome, the bindings, the work done and the
//! values still alive.
//!
//! `SEH_SEEDS=0..1000000 cargo test --release --test model` runs other seeds, and `SEH_SEEDS=7` one.

mod engine;
mod events;
mod generate;
mod model;
mod program;
mod state;

use std::ops::Range;
use std::sync::Arc;
use std::{env, thread};

use seh::{Hub, Limits};

use crate::engine::Game;
use crate::model::Model;
use crate::program::{Command, Program, Turn};
use crate::state::{Failure, Line};

const DEFAULT_SEEDS: Range<u64> = 0..2_000;

#[derive(Clone)]
struct Pair {
    hub: Hub<Game>,
    game: Game,
    model: Model,
}

impl Pair {
    fn new(program: &Program) -> Self {
        let mut hub = Hub::new();
        hub.limits_mut().nesting = program.nesting;
        Self { hub, game: Game::new(program), model: Model::new(program) }
    }

    fn take_turn(&mut self, turn: &Turn) {
        match turn {
            Turn::Do(command) => self.run(command),
            Turn::Clone => self.hub = self.hub.clone(),
            Turn::Fork(commands) => {
                let mut fork = self.clone();
                commands.iter().for_each(|command| fork.run(command));
            }
        }
        // Between turns, only the world and the connected handlers hold a token.
        let alive = Arc::strong_count(&self.game.token) - 1;
        assert_eq!(alive, self.model.connected().count(), "values still alive");
    }

    fn run(&mut self, command: &Command) {
        self.model.work = Some(0);
        self.model.command(command).expect("the main loop handles every failure");
        let expected = self.model.state.end_turn();

        // The work that the model counted must be enough, and one unit less must not.
        if let Some(too_little) = self.model.work.and_then(|work| work.checked_sub(1)) {
            let log = log_of(command, &mut self.hub.clone(), &mut self.game.clone(), too_little);
            assert!(
                matches!(log.last(), Some(Line::Ended(_, Err(Failure::Work | Failure::Panic(_))))),
                "{too_little} units of work should be too few: {log:#?}"
            );
        }
        let work = self.model.work.unwrap_or(Limits::default().work);
        let log = log_of(command, &mut self.hub, &mut self.game, work);

        for line in 0..log.len().max(expected.len()) {
            assert_eq!(log.get(line), expected.get(line), "after {:#?}", &log[..line]);
        }
        let bound = (0..).zip(&self.game.bindings).filter(|(_, it)| self.hub.is_bound(**it));
        assert_eq!(
            bound.map(|(index, _)| index).collect::<Vec<usize>>(),
            self.model.connected().map(|(index, _)| index).collect::<Vec<_>>(),
            "bindings still connected"
        );
    }
}

fn log_of(command: &Command, hub: &mut Hub<Game>, game: &mut Game, work: u64) -> Vec<Line> {
    hub.limits_mut().work = work;
    engine::command(command, &mut hub.with(game)).expect("the main loop handles every failure");
    game.state.end_turn()
}

/// Says where a failure happened, even if it is a panic inside the engine.
struct Place<'a>(u64, &'a [Turn]);

impl Drop for Place<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.1.iter().for_each(|turn| eprintln!("{turn:?}"));
            eprintln!("failed on the last turn above; repeat with SEH_SEEDS={}", self.0);
        }
    }
}

fn seeds() -> Range<u64> {
    let Ok(text) = env::var("SEH_SEEDS") else { return DEFAULT_SEEDS };
    let seed = |text: &str| text.trim().parse().expect("SEH_SEEDS is a seed, or a range like 0..9");
    match text.split_once("..") {
        Some((first, end)) => seed(first)..seed(end),
        None => seed(&text)..seed(&text) + 1,
    }
}

#[test]
fn the_engine_agrees_with_the_model() {
    assert!(!seeds().is_empty(), "SEH_SEEDS is an empty range");
    for seed in seeds() {
        let program = generate::program(seed);
        let mut pair = Pair::new(&program);
        // Being watched must change nothing.
        if seed % 4 == 0 {
            pair.hub.start_trace();
        }
        for (index, turn) in program.turns.iter().enumerate() {
            let _place = Place(seed, &program.turns[..=index]);
            pair.take_turn(turn);
        }
        drop(pair.hub);
        assert_eq!(Arc::strong_count(&pair.game.token), 1, "seed {seed}: a dropped hub leaked");
    }
}
