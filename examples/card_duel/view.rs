//! Draws the table and the cards.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use crate::deck::{Card, Kind};
use crate::events::Inspect;
use crate::game::Game;
use crate::id::{Id, Side};

pub(crate) fn colour(side: Side) -> Style {
    match side {
        Side::Red => AnsiColor::Red.on_default(),
        Side::Blue => AnsiColor::Blue.on_default(),
    }
}

/// All that both sides can see.
pub(crate) fn board(game: &mut Game, out: &mut impl Write) -> seh::Result {
    for side in [Side::Blue, Side::Red] {
        let (style, notes) = (colour(side).bold(), notes(game, side.hero())?);
        let player = &game.table[side];
        let (life, hand, deck) = (player.life, player.hand.len(), player.deck.len());
        writeln!(
            out,
            "{style}{side}{style:#}: {life} life, {hand} in hand, {deck} in deck{notes}"
        )?;
        for (id, minion) in game.table.minions(side) {
            let (attack, notes) = (game.strength(id)?, self::notes(game, id)?);
            let mark = if minion.ready && side == game.table.active() { '*' } else { ' ' };
            let (card, stats) = (minion.card, format!("{attack}/{}", minion.health));
            writeln!(out, " {mark}{id}  {card:12} {stats:4} {}{notes}", card.text())?;
        }
    }
    Ok(())
}

/// The active side's hand and mana.
pub(crate) fn hand(game: &Game, out: &mut impl Write) -> io::Result<()> {
    let table = &game.table;
    writeln!(out, "Your hand, with {} of {} mana:", table.mana, table.full_mana())?;
    cards(&table[table.active()].hand, out)
}

pub(crate) fn cards(cards: &[Card], out: &mut impl Write) -> io::Result<()> {
    for card in cards {
        let stats = match card.kind() {
            Kind::Minion { attack, health } => format!("{attack}/{health}"),
            Kind::Instant(_) | Kind::Lasting(_) => String::new(),
        };
        writeln!(out, "  ({}) {card:12} {stats:4} {}", card.cost(), card.text())?;
    }
    Ok(())
}

fn notes(game: &mut Game, subject: Id) -> Result<String, seh::Error> {
    let look = game.hub.dispatch(&mut game.table, Inspect { subject, notes: Vec::new() })?.event;
    Ok(look.notes.iter().flat_map(|note| [" [", note, "]"]).collect())
}
