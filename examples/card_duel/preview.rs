//! Says what a move would do, by making it in a fork, and why, by explaining its queries.

use seh::Explanation;
use seh::prelude::*;

use crate::events::{Cause, Damage, DamageStage, Strength};
use crate::game::Game;
use crate::id::Id;
use crate::moves::Move;
use crate::narrator;
use crate::question::{OpenMove, Progress};
use crate::table::Table;

/// The move's story, up to its first question. The options are not shown: they may be hidden cards.
pub(crate) fn tell(game: &Game, choice: Move) -> seh::Result<Vec<String>> {
    let mut fork = game.clone();
    // The priority puts this ahead of the rule that raises the amount.
    fork.hub.on_all().priority(1).at(DamageStage::Raise, give_reasons);
    let (story, ending) = match fork.attempt(&OpenMove::new(choice))? {
        Progress::Refused(refusal) => {
            return Ok(vec![format!("That would be refused: {refusal}.")]);
        }
        Progress::Made { story } => (story, None),
        Progress::Asks(asked) => {
            (asked.table.story, Some(format!("  Then {} must choose.", asked.question.side)))
        }
    };
    Ok(["If you make that move:".into()].into_iter().chain(story).chain(ending).collect())
}

fn give_reasons(damage: &mut Damage, cx: &mut Cx<Damage, Table>) -> seh::Result {
    let (dealer, reasons) = if let Some(spell) = damage.as_spell() {
        ("The spell".into(), sum(&cx.explain(spell)?, |spell| spell.amount))
    } else if damage.cause == Cause::Combat
        && let Some(strength) = Strength::base(damage.source, cx.world)
    {
        (narrator::name(damage.source, cx.world), sum(&cx.explain(strength)?, |it| it.attack))
    } else {
        return Ok(());
    };
    cx.world.story.push(format!("  {dealer} deals {reasons}."));
    Ok(())
}

/// Such as "5: 2 base, +2 Blessing, +1 Captain".
fn sum<Q>(explanation: &Explanation<Q, Id>, value: impl Fn(&Q) -> i32) -> String {
    let total = value(&explanation.outcome.event);
    let base = explanation.steps.first().map_or(total, |first| value(&first.before));
    let changes = explanation.steps.iter().filter_map(|step| {
        let change = value(&step.after) - value(&step.before);
        (change != 0).then(|| format!(", {change:+} {}", step.label))
    });
    format!("{total}: {base} base{}", String::from_iter(changes))
}
