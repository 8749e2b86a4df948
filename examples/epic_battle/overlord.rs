//! The narrator. He observes both fighters, and tells what he sees without knowing any ability.
//!
//! Observers come after an event's own targets, so in each stage he has the last word.

use anstyle::AnsiColor::{Blue, Cyan, Green, Magenta, Red, Yellow};
use anstyle::{AnsiColor, Style};
use seh::prelude::*;

use crate::arena::{Arena, Id};
use crate::events::{Damage, DamageStage, Hostile, MeleeAttack, MeleeAttackStage};

const PALETTE: [AnsiColor; 6] = [Cyan, Yellow, Magenta, Green, Red, Blue];

pub(crate) fn watch(hub: &mut Hub<Arena>) {
    hub.attach(Id::Overlord, Overlord);
}

#[derive(Clone)]
struct Overlord;

#[seh::listener]
impl Overlord {
    /// Hears attacks and damage alike, and gives each event a colour to carry.
    #[on(collect, priority = 1)]
    fn notice(&self, _: Id, _: &mut Hostile, cx: &mut Cx<Hostile, Arena>) {
        cx.set_attr(PALETTE[cx.world.events_told % PALETTE.len()].on_default());
        cx.world.events_told += 1;
    }

    #[on(abort)]
    fn tell_abort(&self, _: Id, act: &mut Hostile, cx: &mut Cx<Hostile, Arena>) {
        let deed = cx.reason::<&str>().unwrap_or(&"is spared");
        say(cx, format!("  {} {deed}, and {} is foiled!", act.victim, act.aggressor));
    }

    #[on(collect)]
    fn tell_attack(&self, _: Id, attack: &mut MeleeAttack, cx: &mut Cx<MeleeAttack, Arena>) {
        let Hostile { aggressor, victim } = attack.hostile;
        say(cx, format!("{aggressor} attacks {victim}."));
        cx.at(MeleeAttackStage::Miss, move |_, cx| say(cx, format!("  {aggressor} misses.")));
        cx.at(MeleeAttackStage::Hit, move |_, cx| say(cx, format!("  {aggressor} hits!")));
    }

    #[on(collect)]
    fn tell_damage(&self, _: Id, damage: &mut Damage, cx: &mut Cx<Damage, Arena>) {
        let intended = damage.hostile.victim;
        say(cx, format!("  A blow of {} falls on {intended}.", damage.amount));
        cx.at(DamageStage::Apply, move |damage, cx| {
            let (victim, total) = (damage.hostile.victim, damage.total());
            if victim != intended {
                say(cx, format!("  It rebounds on {victim}!"));
            }
            if total < damage.amount {
                say(cx, format!("  {victim} is shielded from {} of it.", damage.amount - total));
            }
            say(
                cx,
                format!("  {victim} takes {total} damage, and has {} hp.", cx.world.hp[&victim]),
            );
        });
    }
}

/// Adds a line to the story, in the colour of the event that it tells of.
fn say<E>(cx: &mut Cx<E, Arena>, line: String) {
    let colour = cx.attr::<Style>().copied().unwrap_or_default();
    cx.world.story.push((colour, line));
}
