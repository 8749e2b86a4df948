//! Plays the fight, and saves and resumes it.

use std::fs;
use std::path::Path;

use seh::prelude::*;
use seh::save::Partial;
use serde::{Deserialize, Serialize};

use crate::mods::{self, Mod, at};
use crate::rules::Fighter::{self, Hero, Ogre};
use crate::rules::{Arena, Damage, Effect, Strength};
use crate::script::{Fault, Script, Scripts};

const HEALTH: [i64; 2] = [30, 40];
const BASE_STRENGTH: i64 = 5;
/// Mods can make both fighters harmless.
const LAST_ROUND: u32 = 20;

pub(crate) struct Fight {
    hub: Hub<Arena>,
    arena: Arena,
    round: u32,
    origins: Vec<Origin>,
}

/// Where an effect came from. A `key` would not do: it replaces an effect with the same key.
#[derive(Clone, Serialize, Deserialize)]
struct Origin {
    binding: Binding,
    mod_name: String,
    card: String,
}

/// `H` is a `Saved` when writing, and a `Partial` when reading.
#[derive(Serialize, Deserialize)]
struct SaveFile<H> {
    health: [i64; 2],
    round: u32,
    origins: Vec<Origin>,
    hub: H,
}

impl Fight {
    /// Starts a fight with every card in play.
    pub(crate) fn new(mods: Vec<Mod>, scripts: Scripts) -> Self {
        let (mut hub, mut origins) = (Hub::new(), Vec::new());
        for Mod { name, cards } in mods {
            for card in cards {
                for effect in card.effects {
                    let binding = hub.on(card.holder).attach_any(effect);
                    origins.push(Origin {
                        binding,
                        mod_name: name.clone(),
                        card: card.name.clone(),
                    });
                }
            }
        }
        Self { hub, arena: Arena { health: HEALTH, scripts }, round: 0, origins }
    }

    pub(crate) fn resume(path: &Path, mods: &[Mod], scripts: Scripts) -> seh::Result<Self> {
        let SaveFile::<Partial<Arena>> { health, round, mut origins, hub: saved } =
            mods::read_json(path)?;
        let mut hub = Hub::new();
        for skipped in hub.load_partial(saved).map_err(at(path))? {
            println!("Warning: {skipped}");
        }
        // `load_partial` leaves out types that the program lacks. A removed folder takes no type
        // with it, so its effects have loaded.
        let is_gone = |origin: &mut Origin| mods.iter().all(|it| it.name != origin.mod_name);
        for Origin { binding, mod_name, card } in origins.extract_if(.., is_gone) {
            if hub.is_bound(binding) {
                hub.disconnect(binding);
                println!("The mod `{mod_name}` has gone, and with it an effect of {card}");
            }
        }
        Ok(Self { hub, arena: Arena { health, scripts }, round, origins })
    }

    pub(crate) fn save(&self, path: &Path) -> seh::Result {
        let (health, round, origins) = (self.arena.health, self.round, self.origins.clone());
        let file = SaveFile { health, round, origins, hub: self.hub.save()? };
        Ok(fs::write(path, serde_json::to_string_pretty(&file)?).map_err(at(path))?)
    }

    /// How the fight ended, if it has.
    pub(crate) fn result(&self) -> Option<&'static str> {
        match self.arena.health {
            [_, 0] => Some("Hero wins"),
            [0, _] => Some("Ogre wins"),
            _ => (self.round >= LAST_ROUND).then_some("It is a draw"),
        }
    }

    pub(crate) fn play_round(&mut self) -> seh::Result {
        self.round += 1;
        println!("\nRound {}", self.round);
        for fighter in [Hero, Ogre] {
            let effects = self.hub.listeners_as::<dyn Effect>(fighter);
            let labels = Vec::from_iter(effects.map(|(_, effect)| effect.label())).join(", ");
            println!("{fighter:?}: {} health [{labels}]", self.arena.health[fighter as usize]);
        }
        for (attacker, to) in [(Hero, Ogre), (Ogre, Hero)] {
            if self.arena.health[attacker as usize] > 0 {
                let amount = self.explain_strength(attacker)?;
                self.hub.dispatch(&mut self.arena, Damage { to, amount })?;
            }
        }
        Ok(())
    }

    fn explain_strength(&mut self, of: Fighter) -> seh::Result<i64> {
        let explanation = loop {
            match self.hub.explain(&self.arena, Strength { of, value: BASE_STRENGTH }) {
                Ok(explanation) => break explanation,
                // A query cannot change the hub, so `answer_failure` is not asked about it.
                Err(error) => self.switch_off(&error.downcast()?),
            }
        };
        print!("{of:?} strikes: base {BASE_STRENGTH}");
        for step in explanation.steps.iter().filter(|step| step.after.value != step.before.value) {
            let origin = self.origins.iter().find(|origin| Some(origin.binding) == step.binding);
            print!(", {} with {}", step.after.value, origin.map_or(&step.label, |it| &it.card));
        }
        println!();
        Ok(explanation.outcome.event.value)
    }

    fn switch_off(&mut self, fault: &Fault) {
        println!("Switched off {fault}");
        let scripts = self.hub.all_listeners::<Script>();
        let broken = scripts.filter(|(_, _, script)| script.file == fault.file);
        for binding in Vec::from_iter(broken.map(|(binding, ..)| binding)) {
            self.hub.disconnect(binding);
        }
    }
}
