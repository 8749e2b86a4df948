//! Checks that a loaded game keeps the rules. The hub vouches for its own bindings, but cannot know
//! whether they fit the table.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::deck::{Card, Kind};
use crate::game::Game;
use crate::id::{Id, Side};
use crate::table::{FULL_LIFE, Table};

/// By then a deck has run out.
const LAST_TURN: i32 = 2 * Card::ALL.len() as i32;

pub(crate) fn check(game: &Game) -> Result<(), String> {
    let table = &game.table;
    within("the turn", table.turn, 1..=LAST_TURN)?;
    within("the mana", table.mana, 0..=table.full_mana())?;

    let mut owned = Vec::new();
    for side in Side::BOTH {
        let player = &table[side];
        within(&format!("{side}'s life"), player.life, 0..=FULL_LIFE)?;
        owned.extend(player.hand.iter().chain(&player.deck).map(|&card| (side, card)));
    }
    for id in Id::all() {
        let cards = cards_on(game, id)?;
        if let Some(minion) = table.minion(id) {
            let card = minion.card;
            let (Kind::Minion { health, .. }, true) = (card.kind(), cards.contains(&card)) else {
                return Err(format!("{card} on {id} is not a minion with its ability"));
            };
            within(&format!("the health of {id}"), minion.health, 1..=health)?;
        }
        for card in cards {
            let owner = owner(table, card, id).ok_or(format!("{card} cannot be on {id}"))?;
            owned.push((owner, card));
        }
    }
    if !game.hub.all_bindings().iter().all(|info| Id::all().any(|id| info.target == Some(id))) {
        return Err("a card is in play on no hero or minion".into());
    }

    let mut seen = BTreeSet::new();
    match owned.into_iter().find(|&card| !seen.insert(card)) {
        Some((side, card)) => Err(format!("{side} has more than one {card}")),
        None => Ok(()),
    }
}

/// Each card's listener is named after it, and attached with no options.
fn cards_on(game: &Game, id: Id) -> Result<Vec<Card>, String> {
    let mut cards = Vec::new();
    for info in game.hub.bindings(id) {
        let card: Card = info.listener.unwrap_or_default().parse()?;
        let is_narrowed =
            info.direct || info.fallback || info.source.is_some() || info.filter.is_some();
        if is_narrowed || info.owner.is_some() || info.once || info.priority != 0 {
            return Err(format!("{card} on {id} is bound in a way that no card is"));
        }
        cards.push(card);
    }
    Ok(cards)
}

/// The side that could have left `card` on `id`.
fn owner(table: &Table, card: Card, id: Id) -> Option<Side> {
    match card.kind() {
        Kind::Minion { .. } => (table.minion(id)?.card == card).then_some(id.side()),
        Kind::Lasting(aim) => {
            Side::BOTH.into_iter().find(|&side| table.aimed_at(side, aim).contains(&id))
        }
        Kind::Instant(_) => None,
    }
}

fn within(what: &str, value: i32, range: RangeInclusive<i32>) -> Result<(), String> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(format!("{what} is {value}, but must be from {} to {}", range.start(), range.end()))
}
