//! `holder_is` and `unless_aborted`, for queries and for ordinary events.

use std::collections::BTreeSet;

use seh::QueryCx;
use seh::prelude::*;

use super::stats::*;
use crate::world::*;

#[derive(Default, Event)]
#[event(query, stages(Cast))]
struct Roles {
    #[event(target)]
    lead: Id,
    understudy: Option<Id>,
    chorus: Vec<Id>,
    crew: BTreeSet<Id>,
    critics: Box<[Id]>,
    found: Vec<&'static str>,
}

#[derive(Clone)]
struct Actor;

#[seh::listener]
impl Actor {
    #[on(RolesStage::Cast, all, holder_is = lead)]
    fn lead(&self, _: Id, roles: &mut Roles, _: &mut QueryCx<Arena>) {
        roles.found.push("lead");
    }

    #[on(RolesStage::Cast, all, holder_is = understudy)]
    fn understudy(&self, _: Id, roles: &mut Roles, _: &mut QueryCx<Arena>) {
        roles.found.push("understudy");
    }

    #[on(RolesStage::Cast, all, holder_is = chorus, only_if = |roles, _| roles.chorus.len() > 1)]
    fn chorus(&self, _: Id, roles: &mut Roles, _: &mut QueryCx<Arena>) {
        roles.found.push("chorus");
    }

    #[on(RolesStage::Cast, all, holder_is = crew)]
    fn crew(&self, _: Id, roles: &mut Roles, _: &mut QueryCx<Arena>) {
        roles.found.push("crew");
    }

    #[on(RolesStage::Cast, all, holder_is = critics)]
    fn critic(&self, _: Id, roles: &mut Roles, _: &mut QueryCx<Arena>) {
        roles.found.push("critic");
    }
}

#[derive(Clone)]
struct Parry;

#[seh::listener]
impl Parry {
    #[on(DamageStage::Modify, once, holder_is = hostile.victim)]
    fn parry(&self, _: Id, hit: &mut Damage, _: &mut Cx<Damage, Arena>) {
        hit.amount -= 4;
    }
}

#[derive(Clone)]
struct Charm;

#[seh::listener]
impl Charm {
    #[on(DamageStage::Aim, once, unless_aborted)]
    fn save(&self, _: Id, _: &mut Damage, cx: &mut Cx<Damage, Arena>) {
        cx.abort();
    }
}

fn found(roles: Roles) -> Vec<&'static str> {
    let (mut hub, arena) = fresh();
    hub.attach(ALLY, Actor);
    hub.query(&arena, roles).unwrap().event.found
}

#[test]
fn holder_is_looks_in_an_id_or_any_collection_of_them() {
    let cast = |id| Roles {
        lead: id,
        understudy: Some(id),
        chorus: vec![HERO, id],
        crew: [HERO, id].into(),
        critics: [HERO, id].into(),
        found: Vec::new(),
    };
    assert_eq!(found(cast(ALLY)), ["lead", "understudy", "chorus", "crew", "critic"]);
    assert_eq!(found(cast(FOE)), [""; 0]);
}

#[test]
fn holder_is_and_only_if_must_both_hold() {
    assert_eq!(found(Roles { chorus: vec![ALLY], ..Roles::default() }), [""; 0]);
}

#[test]
fn holder_is_follows_a_path_and_a_transfer_and_spends_no_once_when_it_refuses() {
    let (mut hub, mut arena) = fresh();
    let parry = hub.attach(HERO, Parry);
    assert_eq!(hub.dispatch(&mut arena, attack()).unwrap().event.amount, 10);
    assert!(hub.transfer(parry, GUARD));
    assert_eq!(hub.dispatch(&mut arena, attack()).unwrap().event.amount, 6);
    assert!(!hub.is_bound(parry));
}

#[test]
fn holder_is_is_tested_just_before_the_call() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Parry);
    hub.on(GUARD).at(DamageStage::Aim, |hit, _| hit.hostile.victim = HERO);
    assert_eq!(hub.dispatch(&mut arena, attack()).unwrap().event.amount, 6);
}

#[test]
fn each_blow_spends_one_of_several_charms() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Charm);
    hub.on(HERO).once().unless_aborted().at(DamageStage::Aim, |_, cx| cx.abort());
    hub.attach(HERO, Charm);
    assert_eq!([(); 4].map(|()| arena.strike(&mut hub, HERO)), [0, 0, 0, 10]);
}

#[test]
fn unless_aborted_holds_in_a_query_and_beside_only_if() {
    let mut hub = Hub::new();
    let is_alone = |survey: &Survey, _: &Arena| survey.of.len() == 1;
    hub.on(GUARD).priority(1).adjust(SurveyStage::Early, |_, cx| cx.abort());
    hub.on_all().only_if(is_alone).unless_aborted().adjust(SurveyStage::Early, note("careful"));
    hub.on_all().adjust(SurveyStage::Early, note("plain"));
    assert_eq!(notes(&hub, &[HERO]), "careful plain");
    assert_eq!([notes(&hub, &[GUARD]), notes(&hub, &[HERO, ALLY])], ["plain", "plain"]);
}
