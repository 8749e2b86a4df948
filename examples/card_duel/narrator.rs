//! Tells what a move led to, without knowing any card.

use seh::prelude::*;

use crate::events::{
    Attack, Damage, DamageStage, Death, DeathStage, Draw, Heal, HealStage, Play, TurnEnd,
};
use crate::game::{Game, Move, Refusal};
use crate::id::Id;
use crate::table::Table;

/// Makes a move, and returns its story. The narrator is attached for this move only, so no fork
/// or save ever holds him.
pub(crate) fn tell(
    game: &mut Game,
    choice: Move,
) -> Result<Result<Vec<String>, Refusal>, seh::Error> {
    let binding = game.hub.attach(game.table.active().hero(), Narrator::default());
    let ruling = game.make(choice);
    let narrator = game.hub.listener::<Narrator>(binding).cloned().unwrap_or_default();
    game.hub.disconnect(binding);
    Ok(ruling?.map(|()| narrator.story))
}

#[derive(Clone, Default)]
struct Narrator {
    story: Vec<String>,
}

#[seh::listener]
impl Narrator {
    #[on(all)]
    fn tell_play(&mut self, _: Id, play: &mut Play, cx: &mut Cx<Play, Table>) {
        let Play { side, card, place } = *play;
        self.story.push(if place == side.hero() {
            format!("{side} plays {card}.")
        } else {
            format!("{side} plays {card} on {}.", name(place, cx.world))
        });
    }

    #[on(all)]
    fn tell_attack(&mut self, _: Id, attack: &mut Attack, cx: &mut Cx<Attack, Table>) {
        let [attacker, defender] = [attack.attacker, attack.defender].map(|id| name(id, cx.world));
        self.story.push(format!("{attacker} attacks {defender}."));
    }

    #[on(all)]
    fn tell_turn_end(&mut self, _: Id, end: &mut TurnEnd, _: &mut Cx<TurnEnd, Table>) {
        self.story.push(format!("{} ends the turn.", end.0));
    }

    #[on(DamageStage::Apply, all)]
    fn tell_damage(&mut self, _: Id, damage: &mut Damage, cx: &mut Cx<Damage, Table>) {
        let (victim, dealt) = (name(damage.victim, cx.world), damage.dealt());
        self.story.push(match damage.prevented {
            0 => format!("  {victim} takes {dealt} damage."),
            prevented => format!("  {victim} takes {dealt} damage, with {prevented} prevented."),
        });
    }

    #[on(HealStage::Apply, all, only_if = |heal, _| heal.amount > 0)]
    fn tell_heal(&mut self, _: Id, heal: &mut Heal, _: &mut Cx<Heal, Table>) {
        self.story.push(format!("  {} regains {} life.", heal.hero.side(), heal.amount));
    }

    #[on(DeathStage::Leave, all)]
    fn tell_death(&mut self, _: Id, death: &mut Death, _: &mut Cx<Death, Table>) {
        self.story.push(format!("  {} {} dies.", death.card, death.minion));
    }

    #[on(all)]
    fn tell_draw(&mut self, _: Id, &mut Draw(side): &mut Draw, cx: &mut Cx<Draw, Table>) {
        let deed = if cx.world[side].deck.is_empty() { "has no card to draw" } else { "draws" };
        self.story.push(format!("  {side} {deed}."));
    }

    /// The priority puts the reason before whatever happens instead.
    #[on(abort, all, priority = 1)]
    fn tell_abort(&mut self, _: Id, _: &mut dyn AnyEvent, cx: &mut Cx<dyn AnyEvent, Table>) {
        self.story.extend(cx.reason::<&str>().map(|reason| format!("  {reason}!")));
    }
}

fn name(id: Id, table: &Table) -> String {
    match (id, table.minion(id)) {
        (Id::Hero(side), _) => side.to_string(),
        (_, Some(minion)) => format!("{} {id}", minion.card),
        (_, None) => id.to_string(),
    }
}
