//! Every seed is fixed, so no run differs from another.

mod cards;
mod rules;
mod saves;
mod search;

use crate::deck::Card;
use crate::events::{Cause, Damage};
use crate::game::{Game, Move};
use crate::id::Id;
use crate::id::Side::{self, Blue, Red};

const RED: Id = Id::Hero(Red);
const BLUE: Id = Id::Hero(Blue);
const R1: Id = Id::Minion(Red, 0);
const R2: Id = Id::Minion(Red, 1);
const R3: Id = Id::Minion(Red, 2);
const B1: Id = Id::Minion(Blue, 0);
const B2: Id = Id::Minion(Blue, 1);

/// Short ways to reach a position, and to read it.
impl Game {
    /// Red's turn, with these minions in play and ready, and nothing in either hand.
    fn with(red: &[Card], blue: &[Card]) -> Self {
        let mut game = Self::new(0);
        for side in Side::BOTH {
            let player = &mut game.table[side];
            player.deck.append(&mut player.hand);
        }
        for (turn, cards) in [(2, blue), (1, red)] {
            game.table.turn = turn;
            cards.iter().for_each(|&card| game.cast(card, None));
        }
        game.table[Red].board.iter_mut().flatten().for_each(|minion| minion.ready = true);
        game.table.mana = 1;
        game
    }

    /// Gives the active side `card`, and just the mana for it.
    fn give(&mut self, card: Card) {
        let side = self.table.active();
        let player = &mut self.table[side];
        player.deck.retain(|&other| other != card);
        player.hand.retain(|&other| other != card);
        player.hand.push(card);
        self.table.mana = card.cost();
    }

    #[track_caller]
    fn cast(&mut self, card: Card, place: impl Into<Option<Id>>) {
        self.give(card);
        self.must(Move::Play(card, place.into()));
    }

    #[track_caller]
    fn must(&mut self, choice: Move) {
        assert_eq!(self.make(choice).unwrap(), Ok(()));
    }

    fn end_turns(&mut self, turns: usize) {
        (0..turns).for_each(|_| self.must(Move::End));
    }

    fn hurt(&mut self, victim: Id, amount: i32) {
        let damage = Damage::new(Cause::Ability, victim.side().foe().hero(), victim, amount);
        self.hub.dispatch(&mut self.table, damage).unwrap();
    }

    fn lives(&self) -> [i32; 2] {
        Side::BOTH.map(|side| self.table[side].life)
    }

    /// A minion that has left the board has 0.
    fn healths<const N: usize>(&self, ids: [Id; N]) -> [i32; N] {
        ids.map(|id| self.table.minion(id).map_or(0, |minion| minion.health))
    }

    fn attacks<const N: usize>(&mut self, ids: [Id; N]) -> [i32; N] {
        ids.map(|id| self.strength(id).unwrap())
    }
}
