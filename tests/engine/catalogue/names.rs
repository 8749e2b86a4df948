//! Listing events and listeners, and finding them by name.

use seh::catalogue::{self, LookupError};
use seh::prelude::*;

use crate::world::*;

pub(crate) mod north {
    #[derive(seh::Event)]
    pub(crate) struct Twin;
}

pub(crate) mod south {
    #[derive(seh::Event)]
    pub(crate) struct Twin;
}

#[derive(Event)]
#[event(alias = "Singe", alias = "lava::Char", alias = "Spark")]
pub(crate) struct Scorch;

/// Has the name that `Scorch` once had.
#[derive(Event)]
struct Spark;

#[derive(Event)]
pub(crate) struct Changed<T: 'static>(pub(crate) T);

#[derive(Event)]
struct Wounded(#[event(parent)] Changed<u8>);

#[test]
fn events_are_listed_in_order_with_parents_stages_and_docs() {
    let paths: Vec<_> = catalogue::events().iter().map(|it| (it.name(), it.module())).collect();
    assert!(paths.is_sorted(), "{paths:?}");
    assert!(paths.contains(&("Wounded", module_path!())));
    assert!(paths.iter().all(|(name, _)| *name != "Changed"));

    let damage = catalogue::event("Damage").unwrap();
    assert_eq!(
        (damage, damage.docs(), damage.parents()),
        (Damage::INFO, "A blow.", &[Hostile::INFO][..])
    );
    let stages: Vec<_> = damage.stages().iter().map(|it| (it.name(), it.docs())).collect();
    assert_eq!(stages, [("Aim", ""), ("Modify", "Changes the amount."), ("Apply", "")]);
}

#[test]
fn saveable_listeners_are_listed_in_order() {
    let listeners = catalogue::listeners();
    assert!(listeners.is_sorted_by_key(|it| it.name()));
    assert!(listeners.iter().all(|it| it.name() != "Picky"));
    let shield = listeners.iter().find(|it| it.name() == "shield").unwrap();
    assert_eq!(
        (shield.aliases(), shield.docs()),
        (&["buckler"][..], "Absorbs damage until it breaks.")
    );
}

#[test]
fn a_shared_name_is_an_error_until_a_module_settles_it() {
    let error = catalogue::event("Twin").unwrap_err();
    assert!(matches!(error, LookupError::Ambiguous { .. }));
    let message = error.to_string();
    assert!(message.contains("north::Twin at") && message.contains("south::Twin at"), "{message}");

    assert_eq!(catalogue::event("north::Twin"), Ok(north::Twin::INFO));
    assert_eq!(catalogue::event("engine::catalogue::names::south::Twin"), Ok(south::Twin::INFO));
    assert!(catalogue::event("orth::Twin").is_err());
}

#[test]
fn an_alias_finds_its_event_in_any_text() {
    for name in ["Scorch", "Singe", "names::Singe", "Char", "lava::Char"] {
        assert_eq!(catalogue::event(name), Ok(Scorch::INFO), "{name}");
        assert_eq!(format!("!{name}").parse::<Filter>().unwrap().to_string(), "!Scorch");
    }
}

#[test]
fn a_name_that_is_also_an_alias_needs_its_whole_path() {
    assert!(matches!(catalogue::event("Spark"), Err(LookupError::Ambiguous { .. })));
    let text = is::<Spark>().to_string();
    assert_eq!((&*text, text.parse()), ("engine::catalogue::names::Spark", Ok(is::<Spark>())));
}

#[test]
fn only_a_near_name_is_suggested() {
    for (typed, suggested) in [
        ("damage", Some("Damage")),
        ("Dmaage", Some("Damage")),
        ("Damages", Some("Damage")),
        ("Hstil", None),
        ("Hostle", Some("Hostile")),
        ("Hostyel", Some("Hostile")),
        ("Fier", Some("Fire")),
        ("Sinje", Some("Singe")),
        ("nowhere::Turn", Some("Turn")),
        ("Burp", None),
        ("Ice", None),
        ("Teleport", None),
        ("DamageOverTime", None),
        ("", None),
        (&"Damage".repeat(100_000), None),
    ] {
        let Err(LookupError::Unknown { nearest, .. }) = catalogue::event(typed) else {
            panic!("{typed} is known");
        };
        assert_eq!(nearest, suggested, "{typed:.20}");
    }
}

#[test]
fn mermaid_draws_each_parent_and_escapes_generic_names() {
    let chart = catalogue::mermaid();
    let node = |label: &str| {
        let line = chart.lines().find(|line| line.ends_with(&format!("[\"{label}\"]")));
        line.unwrap_or_else(|| panic!("no {label} in\n{chart}")).trim().split('[').next().unwrap()
    };
    assert!(chart.starts_with("flowchart BT\n"));
    for (child, parent) in
        [("Damage<br>Aim → Modify → Apply", "Hostile"), ("Wounded", "Changed#60;u8#62;")]
    {
        assert!(chart.contains(&format!(" {} --> {}\n", node(child), node(parent))), "{chart}");
    }
    assert_ne!(
        node("engine::catalogue::names::north::Twin"),
        node("engine::catalogue::names::south::Twin")
    );
}
