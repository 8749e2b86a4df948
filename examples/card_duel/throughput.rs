//! Times many playouts of one position, forked on several threads.

use std::io::Write;
use std::panic::resume_unwind;
use std::thread;
use std::time::Instant;

use fastrand::Rng;

use crate::game::Game;
use crate::id::Side;
use crate::{search, view};

const MID_GAME: i32 = 9;

/// A game that is not yet at the middle is first played there, at random.
pub(crate) fn measure(
    game: &mut Game,
    playouts: u32,
    threads: usize,
    out: &mut impl Write,
) -> seh::Result {
    let mut dice = game.table.fork_dice();
    search::play_out(game, MID_GAME, &mut dice)?;
    if game.table.winner().is_some() {
        return Err("that game is already over; try another".into());
    }
    writeln!(out, "\n=== Turn {}: {} ===", game.table.turn, game.table.active())?;
    view::board(game, out)?;

    let (game, start) = (&*game, Instant::now());
    let red_wins = thread::scope(|scope| -> seh::Result<u32> {
        let mut workers = Vec::new();
        for first in (0..playouts).take(threads) {
            let share = (first..playouts).step_by(threads);
            workers.push(thread::Builder::new().spawn_scoped(scope, || red_wins(game, share))?);
        }
        workers.into_iter().map(|worker| worker.join().unwrap_or_else(|p| resume_unwind(p))).sum()
    })?;
    let seconds = start.elapsed().as_secs_f64();

    writeln!(out, "\nRed wins {red_wins} of {playouts} random playouts to the end.")?;
    let rate = f64::from(playouts) / seconds;
    Ok(writeln!(out, "{rate:.0} playouts a second ({seconds:.3} s, --threads {threads})")?)
}

/// Each playout has its own seed, so the total does not depend on how they are shared out.
fn red_wins(game: &Game, seeds: impl Iterator<Item = u32>) -> seh::Result<u32> {
    let mut wins = 0;
    for seed in seeds {
        let mut fork = game.clone();
        search::play_out(&mut fork, i32::MAX, &mut Rng::with_seed(seed.into()))?;
        wins += u32::from(fork.table.winner() == Some(Side::Red));
    }
    Ok(wins)
}
