//! The computer's player. It knows no card: it tries each move or answer on forks, and sees what
//! happens.

use fastrand::Rng;

use crate::game::Game;
use crate::id::Side;
use crate::moves::{self, Move, Ruling};
use crate::question::{Asked, Autopilot, OpenMove};

/// How many forks the computer plays out for each option that it weighs.
pub(crate) const PLAYOUTS: u32 = 40;

/// A playout covers the rest of this turn, and the enemy's reply.
const TURNS_AHEAD: i32 = 2;

/// More than any position is worth.
const VICTORY: i32 = 1000;

/// The move that does best over `playouts` random continuations.
pub(crate) fn best_move(game: &mut Game, playouts: u32) -> Result<Move, seh::Error> {
    let (side, moves) = (game.table.active(), moves::allowed(&game.table));
    let best = best_of(game, side, moves.len(), playouts, |fork, index, dice| {
        fork.table.guess_hidden_cards(side, dice);
        fork.make(moves[index], Autopilot::random(dice))
    })?;
    Ok(moves[best])
}

/// The answer that does best for the side that was `asked` in the `open` move.
pub(crate) fn best_answer(
    game: &mut Game,
    open: &OpenMove,
    asked: &Asked,
    playouts: u32,
) -> Result<usize, seh::Error> {
    let side = asked.question.side;
    best_of(game, side, asked.options.len(), playouts, |fork, index, dice| {
        fork.make(open.choice, Autopilot::scripted(&open.answered(index).answers, Some(side), dice))
    })
}

/// The index of the best for `side` of `count` options, each of which `take` takes on a fork.
fn best_of(
    game: &mut Game,
    side: Side,
    count: usize,
    playouts: u32,
    take: impl Fn(&mut Game, usize, &mut Rng) -> Result<Ruling, seh::Error>,
) -> Result<usize, seh::Error> {
    let (dice, horizon) = (game.table.fork_dice(), game.table.turn + TURNS_AHEAD);
    if count == 1 {
        return Ok(0);
    }
    let mut best = (i32::MIN, 0);
    'options: for index in 0..count {
        // Every option meets the same luck, so that a few playouts can tell them apart.
        let (mut dice, mut total) = (dice.clone(), 0);
        for _ in 0..playouts {
            let (mut fork, mut dice) = (game.clone(), dice.fork());
            if take(&mut fork, index, &mut dice)?.is_err() {
                continue 'options;
            }
            play_out(&mut fork, horizon, &mut dice)?;
            total += worth(&fork, side)?;
        }
        if total > best.0 {
            best = (total, index);
        }
    }
    Ok(best.1)
}

/// Plays both sides at random, until one wins or turn `horizon` begins.
pub(crate) fn play_out(game: &mut Game, horizon: i32, dice: &mut Rng) -> Result<(), seh::Error> {
    if let Some(open) = game.open.take() {
        game.make(open.choice, Autopilot::scripted(&open.answers, None, dice))?.ok();
    }
    while game.table.winner().is_none() && game.table.turn < horizon {
        make_random_move(game, dice)?;
    }
    Ok(())
}

/// Ends the turn only when there is nothing else to do.
pub(crate) fn make_random_move(game: &mut Game, dice: &mut Rng) -> Result<(), seh::Error> {
    let mut moves = moves::allowed(&game.table);
    let others = moves.len() - 1;
    dice.shuffle(&mut moves[..others]);
    for choice in moves {
        if game.make(choice, Autopilot::random(dice))?.is_ok() {
            break;
        }
    }
    Ok(())
}

/// How far `side` is ahead. Of two wins, the sooner is worth more.
fn worth(game: &Game, side: Side) -> Result<i32, seh::Error> {
    Ok(match game.table.winner() {
        Some(winner) if winner == side => VICTORY - game.table.turn,
        Some(_) => game.table.turn - VICTORY,
        None => assets(game, side)? - assets(game, side.foe())?,
    })
}

fn assets(game: &Game, side: Side) -> Result<i32, seh::Error> {
    let mut assets = 2 * game.table[side].life + game.table[side].hand.len() as i32;
    for (id, minion) in game.table.minions(side) {
        assets += 2 * game.strength(id)? + minion.health;
    }
    Ok(assets)
}
