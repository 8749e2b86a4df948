//! The `campaign` and `truce` workloads: one short list of effects for each entity.

use crate::campaign::{
    Act, ENTITIES, EVENTS_PER_FAMILY, FIRST_STATE, Family, Script, family_of, heard,
};
use crate::checksum::Checksum;
use crate::workload::Case;

/// When an effect runs. The number is the event's type in its family.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    AddToDeed(u32),
    ScaleDeed(u32),
    Notice(u32),
    Hostile,
    AddToBlow(u32),
    ScaleBlow(u32),
}

/// Takes the effect's state, the event's amount and the checksum.
type Call = fn(&mut u32, &mut u32, &mut Checksum);

struct Effect {
    kind: u8,
    step: Step,
    state: u32,
    call: Call,
}

struct Game {
    effects: Vec<Vec<Effect>>,
    tallies: [u32; 3],
    sum: Checksum,
}

impl Game {
    fn attach(&mut self, kind: u8, to: u8) {
        let (family, k) = family_of(kind);
        let event = heard(k);
        let increase: Call = |state, amount, _| {
            *state += 1;
            *amount += *state & 7;
        };
        let scale: Call = |state, amount, _| *amount *= *state;
        let mut add = |step, extra, call| {
            self.effects[to as usize].push(Effect { kind, step, state: FIRST_STATE + extra, call });
        };
        match family {
            Family::Ward => add(Step::AddToDeed(event), k, increase),
            Family::Charm => {
                add(Step::ScaleDeed(event), k, scale);
                add(Step::Notice(event), k, |state, amount, sum| {
                    sum.mark_unordered(*amount + *state)
                });
            }
            Family::Rage => add(Step::AddToBlow(event), k, increase),
            Family::Armour => add(Step::ScaleBlow(event), 2 * k, scale),
            Family::Warden => add(Step::Hostile, k, |state, _, sum| sum.mark_unordered(*state)),
        }
    }

    fn run(&mut self, step: Step, holder: u8, mut amount: u32) -> u32 {
        for effect in self.effects[holder as usize].iter_mut().filter(|it| it.step == step) {
            (effect.call)(&mut effect.state, &mut amount, &mut self.sum);
        }
        amount
    }

    fn deed(&mut self, event: u32, to: u8, amount: u32) {
        let amount = self.run(Step::AddToDeed(event), to, amount);
        let amount = self.run(Step::ScaleDeed(event), to, amount);
        self.sum.mark(amount ^ event);
        if let Some(total) = self.tallies.get_mut(event as usize) {
            *total = total.wrapping_add(amount);
            self.sum.mark_unordered(*total);
        }
    }

    fn blow(&mut self, event: u32, from: u8, to: u8, amount: u32) {
        self.run(Step::Hostile, to, amount);
        let amount = self.run(Step::AddToBlow(event), from, amount);
        let amount = self.run(Step::ScaleBlow(event), to, amount);
        self.sum.mark(amount ^ event);
        if amount & 3 == 0 {
            self.deed(event, to, amount);
        }
    }

    fn perform(&mut self, act: Act, amount: u32) {
        match act {
            Act::Send { event, from, to } => {
                let nth = u32::from(event) % EVENTS_PER_FAMILY as u32;
                match event as usize / EVENTS_PER_FAMILY {
                    0 => self.deed(nth, to, amount),
                    1 => _ = self.run(Step::Notice(nth), to, amount),
                    _ => self.blow(nth, from, to, amount),
                }
            }
            Act::Attach { kind, to } => self.attach(kind, to),
            Act::Detach { kind, to } => self.effects[to as usize].retain(|it| it.kind != kind),
        }
    }
}

pub(super) fn play(script: Script) -> Case {
    let effects = (0..ENTITIES).map(|_| Vec::new()).collect();
    let game = Game { effects, tallies: [0; 3], sum: Checksum::default() };
    script.play(game, Game::perform, |game| game.sum.take())
}
