//! Every seed is fixed, so no run differs from another.

mod cards;
mod previews;
mod questions;
mod rules;
mod saves;
mod search;

use crate::deck::Card;
use crate::events::{Cause, Damage};
use crate::game::Game;
use crate::id::Id;
use crate::id::Side::{self, Blue, Red};
use crate::moves::{Move, Refusal};
use crate::question::{Asked, OpenMove, Progress};
use crate::search::{best_answer, best_move};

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

    /// Makes a move that asks nothing, and returns its story.
    #[track_caller]
    fn must(&mut self, choice: Move) -> Vec<String> {
        self.answering(choice, &[])
    }

    #[track_caller]
    fn answering(&mut self, choice: Move, answers: &[usize]) -> Vec<String> {
        match self.attempt(&OpenMove { choice, answers: answers.into() }).unwrap() {
            Progress::Made { story } => story,
            Progress::Refused(refusal) => panic!("{refusal}"),
            Progress::Asks(asked) => panic!("{:?}", asked.question),
        }
    }

    /// The question that a move comes to after these answers.
    #[track_caller]
    fn asks(&mut self, choice: Move, answers: &[usize]) -> Box<Asked> {
        let open = OpenMove { choice, answers: answers.into() };
        let Progress::Asks(asked) = self.attempt(&open).unwrap() else { panic!("no question") };
        asked
    }

    #[track_caller]
    fn refuses(&mut self, choice: Move) -> Refusal {
        let progress = self.attempt(&OpenMove::new(choice)).unwrap();
        let Progress::Refused(refusal) = progress else { panic!("it was allowed") };
        refusal
    }

    /// Lets the computer pick a move or, if one is open, an answer. Returns the move, and its story
    /// if that is over.
    fn step(&mut self, playouts: u32) -> (Move, Vec<String>) {
        let open = match self.open.clone() {
            Some(open) => {
                let asked = self.asks(open.choice, &open.answers);
                open.answered(best_answer(self, &open, &asked, playouts).unwrap())
            }
            None => OpenMove::new(best_move(self, playouts).unwrap()),
        };
        match self.attempt(&open).unwrap() {
            Progress::Made { story } => (open.choice, story),
            Progress::Asks(_) => (open.choice, Vec::new()),
            Progress::Refused(refusal) => panic!("{refusal}"),
        }
    }

    fn hand_size(&self, side: Side) -> usize {
        self.table[side].hand.len()
    }

    fn end_turns(&mut self, turns: usize) {
        for _ in 0..turns {
            self.must(Move::End);
        }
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
