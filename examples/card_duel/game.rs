//! A game in progress, and the moves that can be made in it.

use std::fmt;

use seh::prelude::*;

use crate::deck::{Aim, Card};
use crate::events::{Attack, Death, Draw, Play, Strength, TurnEnd};
use crate::id::{Id, Side};
use crate::table::Table;

/// A clone is a fork: it has its own copy of every card in play, counters and all.
#[derive(Clone)]
pub(crate) struct Game {
    pub(crate) table: Table,
    pub(crate) hub: Hub<Table>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Move {
    /// The place may be left out if there is only one.
    Play(Card, Option<Id>),
    Attack(Id, Id),
    End,
}

/// Whether a move was made. One that is refused changes nothing.
pub(crate) type Ruling = Result<(), Refusal>;

#[derive(Debug, PartialEq)]
pub(crate) enum Refusal {
    NotInHand(Card),
    TooDear(Card),
    NoPlace(Card),
    ChoosePlace(Card, Vec<Id>),
    NotYourMinion(Id),
    NotReady(Id),
    NotAnEnemy(Id),
    Forbidden(&'static str),
}

impl Game {
    pub(crate) fn new(seed: u64) -> Self {
        Self { table: Table::deal(seed), hub: Hub::new() }
    }

    /// The moves that the rules allow, though a card may yet forbid one. The last is `End`.
    pub(crate) fn moves(&self) -> Vec<Move> {
        let (table, side) = (&self.table, self.table.active());
        let mut moves = Vec::new();
        for &card in table[side].hand.iter().filter(|card| card.cost() <= table.mana) {
            moves.extend(table.places_for(card).into_iter().map(|id| Move::Play(card, Some(id))));
        }
        for (attacker, _) in table.minions(side).into_iter().filter(|(_, minion)| minion.ready) {
            let enemies = table.aimed_at(side, Aim::AnyEnemy);
            moves.extend(enemies.into_iter().map(|enemy| Move::Attack(attacker, enemy)));
        }
        moves.push(Move::End);
        moves
    }

    pub(crate) fn make(&mut self, choice: Move) -> Result<Ruling, seh::Error> {
        match choice {
            Move::Play(card, place) => self.play(card, place),
            Move::Attack(attacker, defender) => self.attack(attacker, defender),
            Move::End => self.end_turn().map(Ok),
        }
    }

    pub(crate) fn strength(&mut self, minion: Id) -> Result<i32, seh::Error> {
        Strength::of(minion, &mut self.hub.with(&mut self.table))
    }

    fn play(&mut self, card: Card, place: Option<Id>) -> Result<Ruling, seh::Error> {
        let side = self.table.active();
        let Some(held) = self.table[side].hand.iter().position(|&held| held == card) else {
            return Ok(Err(Refusal::NotInHand(card)));
        };
        if card.cost() > self.table.mana {
            return Ok(Err(Refusal::TooDear(card)));
        }
        let places = self.table.places_for(card);
        let place = match (place, &places[..]) {
            (_, []) => return Ok(Err(Refusal::NoPlace(card))),
            (None, &[only]) => only,
            (Some(place), _) if places.contains(&place) => place,
            _ => return Ok(Err(Refusal::ChoosePlace(card, places))),
        };

        self.table[side].hand.remove(held);
        self.table.mana -= card.cost();
        self.hub.dispatch(&mut self.table, Play { side, card, place })?;
        self.bury_the_dead().map(Ok)
    }

    fn attack(&mut self, attacker: Id, defender: Id) -> Result<Ruling, seh::Error> {
        let side = self.table.active();
        let Some(minion) = self.table.minion(attacker).filter(|_| attacker.side() == side) else {
            return Ok(Err(Refusal::NotYourMinion(attacker)));
        };
        if !minion.ready {
            return Ok(Err(Refusal::NotReady(attacker)));
        }
        if !self.table.aimed_at(side, Aim::AnyEnemy).contains(&defender) {
            return Ok(Err(Refusal::NotAnEnemy(defender)));
        }

        let outcome = self.hub.dispatch(&mut self.table, Attack { attacker, defender })?;
        if outcome.is_aborted() {
            let reason = outcome.reason().copied().unwrap_or("a card forbids it");
            return Ok(Err(Refusal::Forbidden(reason)));
        }
        self.bury_the_dead().map(Ok)
    }

    fn end_turn(&mut self) -> Result<(), seh::Error> {
        let side = self.table.active();
        self.hub.dispatch(&mut self.table, TurnEnd(side))?;
        self.bury_the_dead()?;
        if self.table.winner().is_none() {
            self.table.turn += 1;
            self.table.mana = self.table.full_mana();
            for minion in self.table[side.foe()].board.iter_mut().flatten() {
                minion.ready = true;
            }
            self.hub.dispatch(&mut self.table, Draw(side.foe()))?;
        }
        Ok(())
    }

    /// One at a time, since a death may cause others.
    fn bury_the_dead(&mut self) -> Result<(), seh::Error> {
        while let Some(death) = self.next_death() {
            let outcome = self.hub.dispatch(&mut self.table, death)?;
            if !outcome.is_aborted() {
                self.hub.remove(outcome.event.minion);
            }
        }
        Ok(())
    }

    fn next_death(&self) -> Option<Death> {
        let mut minions = Side::BOTH.into_iter().flat_map(|side| self.table.minions(side));
        let (minion, dying) = minions.find(|(_, minion)| minion.health == 0)?;
        Some(Death { minion, card: dying.card })
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotInHand(card) => write!(f, "you have no {card} in your hand"),
            Self::TooDear(card) => write!(f, "{card} needs {} mana", card.cost()),
            Self::NoPlace(card) => write!(f, "there is nowhere to play {card}"),
            Self::ChoosePlace(card, places) => {
                let places: Vec<_> = places.iter().map(Id::to_string).collect();
                write!(f, "{card} must be played on {}", places.join(" or "))
            }
            Self::NotYourMinion(id) => write!(f, "{id} is not a minion of yours"),
            Self::NotReady(id) => write!(f, "{id} cannot attack until your next turn"),
            Self::NotAnEnemy(id) => write!(f, "there is no enemy at {id}"),
            Self::Forbidden(reason) => f.write_str(reason),
        }
    }
}
