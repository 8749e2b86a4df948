//! Each rule of battle. The odds are counted over fixed seeds, so no run differs from another.

use std::collections::BTreeSet;
use std::fs;

use fastrand::Rng;
use seh::prelude::*;

use crate::abilities::Ability::{self, Barrier, Dodge, Riposte, Serenity, Shield};
use crate::arena::Arena;
use crate::arena::Id::{self, Fred, Jim};
use crate::events::{Damage, Death, MeleeAttack, MeleeAttackStage};
use crate::{Options, overlord, run};

const TRIALS: u64 = 2000;

struct Fight {
    hub: Hub<Arena>,
    arena: Arena,
}

impl Fight {
    fn new(seed: u64, abilities: &[(Id, Ability)]) -> Self {
        let mut hub = Hub::new();
        overlord::watch(&mut hub);
        for &(holder, ability) in abilities {
            ability.grant(&mut hub, holder);
        }
        Self { hub, arena: Arena::new(Rng::with_seed(seed)) }
    }

    /// Fred's hp and Jim's.
    fn hp(&self) -> [i32; 2] {
        [self.arena.hp[&Fred], self.arena.hp[&Jim]]
    }

    fn hp_after(&mut self, damage: Damage) -> [i32; 2] {
        self.hub.dispatch(&mut self.arena, damage).unwrap();
        self.hp()
    }

    fn fred_attacks(&mut self) -> Result<Outcome<MeleeAttack>, seh::Error> {
        self.hub.dispatch(&mut self.arena, MeleeAttack::new(Fred, Jim))
    }

    fn told(&self, words: &str) -> bool {
        self.arena.story.iter().any(|(_, line)| line.contains(words))
    }
}

/// The same first attack under many seeds, and whether it was aborted. A death counts as not.
fn first_attacks(abilities: &[(Id, Ability)]) -> impl Iterator<Item = (Fight, bool)> {
    (0..TRIALS).map(|seed| {
        let mut fight = Fight::new(seed, abilities);
        let aborted = fight.fred_attacks().is_ok_and(|outcome| outcome.is_aborted());
        (fight, aborted)
    })
}

#[track_caller]
fn assert_odds(count: usize, expected: f64) {
    let share = count as f64 / TRIALS as f64;
    assert!((share - expected).abs() < 0.035, "{share} is not near {expected}");
}

#[test]
fn damage_follows_its_formula_and_never_heals() {
    for (amount, bonus, multiplier, reduction, dealt) in [
        (10, 0, 1.0, 0, 10),
        (10, 2, 2.0, 5, 19),
        (5, 0, 1.5, 0, 8),
        (9, 0, 0.25, 0, 2),
        (5, 0, 1.0, 12, 0),
        (5, -9, 1.0, 0, 0),
    ] {
        let damage = Damage { bonus, multiplier, reduction, ..Damage::new(Fred, Jim, amount) };
        assert_eq!(Fight::new(0, &[]).hp_after(damage), [40, 40 - dealt]);
    }
}

#[test]
fn half_of_all_attacks_hit_for_1_to_40() {
    let mut wounds = Vec::new();
    for (fight, _) in first_attacks(&[]) {
        let wound = 40 - fight.hp()[1];
        assert_eq!((fight.told("hits"), fight.told("misses")), (wound > 0, wound == 0));
        wounds.extend((wound > 0).then_some(wound));
    }
    assert_odds(wounds.len(), 0.5);
    assert_eq!(BTreeSet::from_iter(wounds), (1..=40).collect());
}

#[test]
fn dodge_aborts_half_of_the_attacks_on_its_holder() {
    let dodged: Vec<_> = first_attacks(&[(Jim, Dodge)]).filter(|&(_, aborted)| aborted).collect();
    assert_odds(dodged.len(), 0.5);
    assert!(dodged.iter().all(|(fight, _)| fight.hp() == [40, 40] && fight.told("Jim dodges")));
}

#[test]
fn riposte_aborts_a_quarter_and_attacks_back() {
    let riposted: Vec<_> = first_attacks(&[(Jim, Riposte)])
        .filter(|(fight, _)| fight.told("Jim ripostes"))
        .map(|(fight, _)| fight)
        .collect();
    assert_odds(riposted.len(), 0.25);
    assert!(riposted.iter().all(|fight| fight.told("Jim attacks Fred") && fight.hp()[1] == 40));
    assert_odds(riposted.iter().filter(|fight| fight.hp()[0] < 40).count(), 0.125);
}

#[test]
fn a_riposte_can_be_riposted() {
    let attacks = first_attacks(&[(Fred, Riposte), (Jim, Riposte)]);
    assert_odds(attacks.filter(|(fight, _)| fight.told("Fred ripostes")).count(), 0.0625);
}

#[test]
fn a_dodged_attack_is_not_also_riposted() {
    for (fight, _) in first_attacks(&[(Jim, Dodge), (Jim, Riposte)]) {
        assert_eq!(fight.told("Jim attacks"), fight.told("Jim ripostes"));
    }
}

#[test]
fn no_ability_hinders_its_holders_own_attack() {
    let all = Ability::ALL.map(|ability| (Fred, ability));
    for ((able, _), (plain, _)) in first_attacks(&all).zip(first_attacks(&[])) {
        assert_eq!(able.hp(), plain.hp());
    }
}

#[test]
fn the_shield_takes_12_off_every_blow() {
    let mut fight = Fight::new(0, &[(Jim, Shield)]);
    assert_eq!(fight.hp_after(Damage::new(Fred, Jim, 30)), [40, 22]);
    assert_eq!(fight.hp_after(Damage::new(Fred, Jim, 5)), [40, 22]);
}

#[test]
fn the_barrier_reflects_the_first_blow_on_its_holder() {
    let mut fight = Fight::new(0, &[(Jim, Barrier)]);
    assert_eq!(fight.hp_after(Damage::new(Jim, Fred, 1)), [39, 40]);
    assert_eq!(fight.hp_after(Damage::new(Fred, Jim, 10)), [29, 40]);
    assert_eq!(fight.hp_after(Damage::new(Fred, Jim, 10)), [29, 30]);
}

#[test]
fn a_reflected_blow_meets_the_shield_of_its_new_victim() {
    let reflected = |shielded| {
        Fight::new(0, &[(Jim, Barrier), (shielded, Shield)]).hp_after(Damage::new(Fred, Jim, 30))
    };
    assert_eq!(reflected(Fred), [22, 40]);
    assert_eq!(reflected(Jim), [10, 40]);
}

#[test]
fn serenity_aborts_the_first_hostile_act_of_any_kind() {
    let mut fight = Fight::new(0, &[(Jim, Serenity), (Jim, Barrier)]);
    assert_eq!(fight.hp_after(Damage::new(Jim, Fred, 1)), [39, 40]);
    assert_eq!(fight.hp_after(Damage::new(Fred, Jim, 10)), [39, 40]);
    // Nothing of the aborted blow ran, so the barrier is still there.
    assert_eq!(fight.hp_after(Damage::new(Fred, Jim, 10)), [29, 40]);

    let mut fight = Fight::new(0, &[(Jim, Serenity)]);
    assert_eq!(fight.fred_attacks().unwrap().reason(), Some(&"radiates serenity"));
    assert!(!fight.fred_attacks().unwrap().is_aborted());
}

#[test]
fn a_death_leaves_nested_events_as_a_typed_error() {
    let killed_by_riposte = (0..100).find_map(|seed| {
        let mut fight = Fight::new(seed, &[(Jim, Riposte)]);
        fight.arena.hp.insert(Fred, 1);
        fight.hub.on(Fred).at(MeleeAttackStage::DetermineHit, |attack, _| {
            attack.hit = attack.hostile.victim == Fred;
        });
        fight.fred_attacks().err()
    });
    let death: Death = killed_by_riposte.unwrap().downcast().unwrap();
    assert_eq!(death, Death { fallen: Fred, killer: Jim });
}

#[test]
fn each_event_keeps_a_colour_of_its_own() {
    let (fight, _) = first_attacks(&[]).find(|(fight, _)| fight.told("hits")).unwrap();
    let colours: Vec<_> = fight.arena.story.iter().map(|&(colour, _)| colour).collect();
    let (attack, damage) = (colours[0], colours[2]);
    assert_eq!(colours, [attack, attack, damage, damage]);
    assert_ne!(attack, damage);
}

#[test]
fn the_page_shows_the_battles_that_are_told() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut told) = (folder.path().join("trace.html"), Vec::new());
    run(&Options { seed: 1, explain: true, html: Some(path.clone()) }, &mut told).unwrap();

    let (page, told) = (fs::read_to_string(path).unwrap(), String::from_utf8(told).unwrap());
    assert!(page.contains("reduction 0 -&gt; 12"));
    assert_eq!(page.matches("<summary>MeleeAttack").count(), told.matches(" attacks ").count());
}

#[test]
fn a_page_that_cannot_be_written_is_an_error_that_names_it() {
    let folder = tempfile::tempdir().unwrap();
    let html = Some(folder.path().join("missing/trace.html"));
    let error = run(&Options { seed: 1, explain: false, html }, &mut Vec::new()).unwrap_err();
    assert!(error.to_string().contains("trace.html"), "{error}");
}
