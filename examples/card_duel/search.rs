//! The computer's player. It knows no card: it tries each move on forks, and sees what happens.

use fastrand::Rng;

use crate::game::{Game, Move};
use crate::id::Side;
use crate::table::Table;

/// How many forks the computer plays out for each move that it weighs.
pub(crate) const PLAYOUTS: u32 = 40;

/// A playout covers the rest of this turn, and the enemy's reply.
const TURNS_AHEAD: i32 = 2;

/// More than any position is worth.
const VICTORY: i32 = 1000;

/// The move that does best over `playouts` random continuations.
pub(crate) fn best_move(game: &mut Game, playouts: u32) -> Result<Move, seh::Error> {
    let dice = game.table.fork_dice();
    let moves = game.moves();
    if let [only] = moves[..] {
        return Ok(only);
    }
    let mut best = (i32::MIN, Move::End);
    for choice in moves {
        // Every move meets the same luck, so that a few playouts can tell them apart.
        if let Some(worth) = weigh(game, choice, playouts, dice.clone())?
            && worth > best.0
        {
            best = (worth, choice);
        }
    }
    Ok(best.1)
}

/// `None` if a card forbids the move.
fn weigh(
    game: &Game,
    choice: Move,
    playouts: u32,
    mut dice: Rng,
) -> Result<Option<i32>, seh::Error> {
    let (side, horizon) = (game.table.active(), game.table.turn + TURNS_AHEAD);
    let mut total = 0;
    for _ in 0..playouts {
        let (mut fork, mut dice) = (game.clone(), dice.fork());
        guess_hidden_cards(&mut fork.table, side, &mut dice);
        if fork.make(choice)?.is_err() {
            return Ok(None);
        }
        play_out(&mut fork, horizon, &mut dice)?;
        total += worth(&mut fork, side)?;
    }
    Ok(Some(total))
}

/// Deals again all that `side` cannot see, so that the search does not cheat.
fn guess_hidden_cards(table: &mut Table, side: Side, dice: &mut Rng) {
    let held = table[side.foe()].hand.len();
    let foe = &mut table[side.foe()];
    foe.deck.append(&mut foe.hand);
    for side in Side::BOTH {
        table[side].deck.sort();
        dice.shuffle(&mut table[side].deck);
    }
    let foe = &mut table[side.foe()];
    foe.hand.extend(foe.deck.drain(..held));
}

/// Plays both sides at random, until one wins or turn `horizon` begins.
pub(crate) fn play_out(game: &mut Game, horizon: i32, dice: &mut Rng) -> Result<(), seh::Error> {
    while game.table.winner().is_none() && game.table.turn < horizon {
        make_random_move(game, dice)?;
    }
    Ok(())
}

/// Ends the turn only when there is nothing else to do.
pub(crate) fn make_random_move(game: &mut Game, dice: &mut Rng) -> Result<(), seh::Error> {
    let mut moves = game.moves();
    let others = moves.len() - 1;
    dice.shuffle(&mut moves[..others]);
    for choice in moves {
        if game.make(choice)?.is_ok() {
            break;
        }
    }
    Ok(())
}

/// How far `side` is ahead. Of two wins, the sooner is worth more.
fn worth(game: &mut Game, side: Side) -> Result<i32, seh::Error> {
    Ok(match game.table.winner() {
        Some(winner) if winner == side => VICTORY - game.table.turn,
        Some(_) => game.table.turn - VICTORY,
        None => assets(game, side)? - assets(game, side.foe())?,
    })
}

fn assets(game: &mut Game, side: Side) -> Result<i32, seh::Error> {
    let mut assets = 2 * game.table[side].life + game.table[side].hand.len() as i32;
    for (id, minion) in game.table.minions(side) {
        assets += 2 * game.strength(id)? + minion.health;
    }
    Ok(assets)
}
