//! The rules of the game. No event knows what any card does.
//!
//! A card vetoes, replaces or redirects an event before any stage that changes it, and reacts to
//! one in its finish.

use seh::ReadScope;
use seh::prelude::*;

use crate::deck::{Card, Kind};
use crate::id::{Id, Side};
use crate::question::Question;
use crate::table::{FULL_LIFE, Minion, Table};

/// A card, already paid for, comes into play on `place`.
#[derive(Event)]
#[event(world = Table, stages(Enter(run = Self::enter)))]
pub(crate) struct Play {
    pub(crate) side: Side,
    pub(crate) card: Card,
    pub(crate) place: Id,
}

impl Play {
    pub(crate) fn is_spell(&self) -> bool {
        !matches!(self.card.kind(), Kind::Minion { .. })
    }

    fn enter(&mut self, cx: &mut Cx<Self, Table>) -> seh::Result {
        let Self { card, place, .. } = *self;
        let binding = card.attach(&mut cx.scope(), place);
        if let (Kind::Minion { health, .. }, Some(slot)) = (card.kind(), cx.world.slot_mut(place)) {
            *slot = Some(Minion { card, health, ready: false });
        }
        cx.dispatch(Resolve { place, card })?;
        if let Kind::Instant(_) = card.kind() {
            cx.disconnect(binding);
        }
        Ok(())
    }
}

/// The moment for a card that was just played to act. Older cards on its place hear this too.
#[derive(Event)]
pub(crate) struct Resolve {
    #[event(target)]
    place: Id,
    pub(crate) card: Card,
}

/// A minion and its enemy strike each other at once. Aborted while collecting, it is forbidden.
#[derive(Event)]
#[event(world = Table, stages(Strike(run = Self::strike)))]
pub(crate) struct Attack {
    pub(crate) attacker: Id,
    pub(crate) defender: Id,
}

impl Attack {
    fn strike(&mut self, cx: &mut Cx<Self, Table>) -> seh::Result {
        let Self { attacker, defender } = *self;
        if let Some(minion) = cx.world.minion_mut(attacker) {
            minion.ready = false;
        }
        for (source, victim) in [(attacker, defender), (defender, attacker)] {
            let amount = Strength::of(source, cx.read())?;
            if amount > 0 {
                cx.dispatch(Damage::new(Cause::Combat, source, victim, amount))?;
            }
        }
        Ok(())
    }
}

/// Asks for a minion's attack. It is never stored, so a buff or an aura leaves nothing to undo.
#[derive(Clone, Event)]
#[event(query, stages(Add, Multiply))]
pub(crate) struct Strength {
    #[event(target)]
    pub(crate) minion: Id,
    pub(crate) attack: i32,
}

impl Strength {
    /// What is printed on the minion's card. A hero has none.
    pub(crate) fn base(minion: Id, table: &Table) -> Option<Self> {
        match table.minion(minion)?.card.kind() {
            Kind::Minion { attack, .. } => Some(Self { minion, attack }),
            Kind::Instant(_) | Kind::Lasting(_) => None,
        }
    }

    pub(crate) fn of(minion: Id, game: ReadScope<Table>) -> Result<i32, seh::Error> {
        let Some(base) = Self::base(minion, game.world) else { return Ok(0) };
        Ok(game.query(base)?.event.attack)
    }
}

/// Asks how much damage a side's spell deals, before any is prevented.
#[derive(Clone, Event)]
#[event(query, stages(Add))]
pub(crate) struct SpellDamage {
    pub(crate) caster: Side,
    pub(crate) amount: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cause {
    Combat,
    Ability,
    Spell,
}

/// A loss of life or health. A minion that has none left dies once the move has resolved.
#[derive(Event)]
#[event(world = Table, stages(Aim, Raise(run = Self::raise), Prevent, Apply(run = Self::apply)))]
pub(crate) struct Damage {
    pub(crate) cause: Cause,
    /// For a spell, the hero who cast it.
    pub(crate) source: Id,
    #[event(target)]
    pub(crate) victim: Id,
    /// The victim before any card redirected it.
    pub(crate) meant_for: Id,
    pub(crate) amount: i32,
    pub(crate) prevented: i32,
}

impl Damage {
    pub(crate) fn new(cause: Cause, source: Id, victim: Id, amount: i32) -> Self {
        Self { cause, source, victim, meant_for: victim, amount, prevented: 0 }
    }

    /// From a spell of the victim's enemy.
    pub(crate) fn from_enemy_spell(victim: Id, amount: i32) -> Self {
        Self::new(Cause::Spell, victim.side().foe().hero(), victim, amount)
    }

    pub(crate) fn dealt(&self) -> i32 {
        self.amount - self.prevented
    }

    /// The query for its amount, if it comes from a spell.
    pub(crate) fn as_spell(&self) -> Option<SpellDamage> {
        let spell = SpellDamage { caster: self.source.side(), amount: self.amount };
        (self.cause == Cause::Spell).then_some(spell)
    }

    fn raise(&mut self, cx: &mut Cx<Self, Table>) -> seh::Result {
        if let Some(spell) = self.as_spell() {
            self.amount = cx.query(spell)?.event.amount;
        }
        Ok(())
    }

    fn apply(&mut self, cx: &mut Cx<Self, Table>) {
        let left = match cx.world.minion_mut(self.victim) {
            Some(minion) => &mut minion.health,
            None => &mut cx.world[self.victim.side()].life,
        };
        *left = (*left - self.dealt()).max(0);
    }
}

/// A hero regains life, up to what he began with. It is too late for one who has fallen.
#[derive(Event)]
#[event(world = Table, stages(Apply(when = Self::is_in_time, run = Self::apply)))]
pub(crate) struct Heal {
    #[event(target)]
    pub(crate) hero: Id,
    pub(crate) amount: i32,
}

impl Heal {
    fn is_in_time(&self, table: &Table) -> bool {
        table[self.hero.side()].life > 0
    }

    fn apply(&mut self, cx: &mut Cx<Self, Table>) {
        let life = &mut cx.world[self.hero.side()].life;
        self.amount = self.amount.min(FULL_LIFE - *life);
        *life += self.amount;
    }
}

/// A minion leaves the board. Its listeners hear this to the end, and are then removed.
///
/// Its own triggers and those of watchers resolve in the order that their cards were played.
#[derive(Event)]
#[event(world = Table, stages(Leave(run = Self::leave)))]
#[event(start = |_, cx| cx.order_by(|waiting, _| waiting.binding))]
pub(crate) struct Death {
    #[event(target)]
    pub(crate) minion: Id,
    pub(crate) card: Card,
}

impl Death {
    fn leave(&mut self, cx: &mut Cx<Self, Table>) {
        if let Some(slot) = cx.world.slot_mut(self.minion) {
            *slot = None;
        }
    }
}

/// A side takes the top card of its deck, or loses if there is none.
#[derive(Event)]
#[event(world = Table, stages(Order(run = Self::order), Replace, Take(run = Self::take)))]
pub(crate) struct Draw {
    pub(crate) side: Side,
    /// The cards that would replace this draw. Each adds itself while the event is collecting.
    pub(crate) offers: Vec<(Card, Option<Binding>)>,
}

impl Draw {
    pub(crate) fn new(side: Side) -> Self {
        Self { side, offers: Vec::new() }
    }

    /// The side that draws chooses which replacement applies first. The others get their chance at
    /// whatever it draws instead.
    fn order(&mut self, cx: &mut Cx<Self, Table>) -> seh::Result {
        // Two copies of one ability leave nothing to choose.
        self.offers.sort_by_key(|&(card, _)| card);
        self.offers.dedup_by_key(|&mut (card, _)| card);
        if self.offers.len() > 1 {
            let question = Question::new(self.side, "Which card changes your draw first?");
            let first = cx.choose(question, self.offers.iter().map(|&(card, _)| card))?;
            cx.order_by(|waiting, _| !self.offers.contains(&(first, Some(waiting.binding))));
        }
        Ok(())
    }

    fn take(&mut self, cx: &mut Cx<Self, Table>) {
        let player = &mut cx.world[self.side];
        match player.deck.pop() {
            Some(card) => player.hand.push(card),
            None => player.life = 0,
        }
    }
}

/// A side's turn ends.
#[derive(Event)]
pub(crate) struct TurnEnd(pub(crate) Side);

/// A card says what it is doing, and perhaps to whom, for the story. It changes nothing.
#[derive(Event)]
pub(crate) struct Remark(pub(crate) &'static str, pub(crate) Option<Id>);

/// Asks the cards on a hero or minion what a player should know of them.
#[derive(Event)]
pub(crate) struct Inspect {
    #[event(target)]
    pub(crate) subject: Id,
    pub(crate) notes: Vec<String>,
}
