//! Saves that were written by another version of the program, or with other mods.

use seh::prelude::*;
use seh::save::{LoadError, Saved, Skipped};
use serde_json::{Value, json};

use super::save::{V1_JSON, V1_POSTCARD, set_up};
use crate::catalogue::names::{Scorch, north, south};
use crate::world::*;

fn partial(hub: &mut Hub<Arena>, text: &str) -> Result<Vec<Skipped>, LoadError> {
    hub.load_partial(serde_json::from_str(text).unwrap())
}

fn ids(skipped: &[Skipped]) -> Vec<Binding> {
    skipped.iter().map(|it| it.binding).collect()
}

#[test]
fn without_a_mod_the_rest_loads_and_what_was_left_out_is_listed() {
    let mut modded = set_up();
    let listener = modded.attach(ALLY, crier("mod"));
    let shield = modded.attach(ALLY, Shield { points: 5 });
    let code = modded.on(ALLY).setup("mod/code").bind(say::<Hostile>("mod"));
    let filtered = modded.on(ALLY).when(!is::<Fire>()).attach(Shield { points: 50 });
    let text = json(&modded).replace("Crier", "mod/Yeti").replace("Fire", "Blizzard");
    assert!(serde_json::from_str::<Saved<Arena>>(&text).is_err());

    let mut hub = set_up();
    let skipped = partial(&mut hub, &text).unwrap();
    assert_eq!(ids(&skipped), [listener, code, filtered]);
    assert_eq!(
        skipped[0].to_string(),
        "binding 3 was left out: no saveable listener named `mod/Yeti` is linked into this program"
    );
    assert!(matches!(&skipped[1].why, LoadError::MissingSetup { name, .. } if name == "mod/code"));
    assert!(matches!(&skipped[2].why, LoadError::Filter { filter, .. } if filter == "!Blizzard"));

    assert_eq!(hub.listener(shield), Some(&Shield { points: 5 }));
    assert_eq!(log_of(&mut hub, damage(ALLY, 0)), ["hello", "narrator"]);
    assert!(hub.attach(ALLY, crier("new")) > filtered);
    set_up().load(hub.save().unwrap()).unwrap();
}

#[test]
fn a_version_1_save_loads_without_its_mod_too() {
    let mut hub = Hub::new();
    assert_eq!(partial(&mut hub, &V1_JSON.replace("Crier", "Yeti")).unwrap().len(), 6);
    assert_eq!(hit(&mut hub, ALLY, 20), 8);
}

#[test]
fn a_reinstalled_mods_set_up_code_is_new_unless_it_was_spent() {
    let with_mod = || {
        let mut hub = Hub::new();
        hub.on(ALLY).setup("rule").bind(say::<Hostile>("rule"));
        hub.on(ALLY).setup("gift").once().bind(say::<Hostile>("gift"));
        hub.on(ALLY).setup("pet").attach(crier("pet"));
        hub
    };
    let mut played = with_mod();
    assert_eq!(log_of(&mut played, damage(ALLY, 1)), ["rule", "gift", "pet 2"]);
    let mut without = Hub::new();
    assert_eq!(partial(&mut without, &json(&played).replace("Crier", "Yeti")).unwrap().len(), 2);

    let mut reinstalled = with_mod();
    reinstalled.load(without.save().unwrap()).unwrap();
    assert_eq!(log_of(&mut reinstalled, damage(ALLY, 1)), ["rule", "pet 2"]);
}

#[test]
fn new_code_takes_over_the_set_up_name_and_key_of_a_skipped_listener() {
    let mut old = Hub::new();
    old.on(ALLY).setup("pet").key("pet").attach(crier("old"));
    let mut hub = Hub::new();
    hub.on(ALLY).setup("pet").key("pet").bind(say::<Hostile>("new"));
    let skipped = partial(&mut hub, &json(&old).replace("Crier", "Yeti")).unwrap();
    assert!(!hub.is_bound(skipped[0].binding));
    assert_eq!(log_of(&mut hub, damage(ALLY, 1)), ["new"]);
}

#[test]
fn a_partial_load_does_not_skip_damage() {
    let without_mod = V1_JSON.replace("Crier", "Yeti");
    for (text, words) in [
        (V1_JSON.replace("Damage &", "Damage &&"), "cannot be read: column 9"),
        (without_mod.replace("\"next_binding\": 9", "\"next_binding\": 8"), "had not been given"),
        (without_mod.replace("\"id\": 8", "\"id\": 1"), "out of order"),
    ] {
        let mut hub = set_up();
        let message = partial(&mut hub, &text).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
        assert_eq!(json(&hub), json(&set_up()));
    }
}

#[test]
fn postcard_can_leave_out_set_up_code_but_not_a_listener() {
    let skipped = Hub::<Arena>::new().load_partial(postcard::from_bytes(V1_POSTCARD).unwrap());
    assert!(matches!(skipped.unwrap()[..], [Skipped { why: LoadError::MissingSetup { .. }, .. }]));

    let mut bytes = V1_POSTCARD.to_vec();
    let name = bytes.windows(5).position(|window| window == b"Crier").unwrap();
    bytes[name] = b'D';
    let error = set_up().load_partial(postcard::from_bytes(&bytes).unwrap()).unwrap_err();
    assert!(matches!(error, LoadError::Name(_)), "{error}");
}

/// What a filter means here, that an earlier program saved as `name` for its event at `path`.
fn meaning(name: &str, path: &str) -> Result<Filter, String> {
    let mut hub = Hub::<Arena>::new();
    hub.on(ALLY).when(is::<Fire>()).attach(crier(""));
    let mut save: Value = json(&hub).parse().unwrap();
    assert_eq!(save["hub"]["event_paths"], json!({"Fire": "engine::world::Fire"}));
    save["hub"]["bindings"][0]["filter"] = json!(name);
    save["hub"]["event_paths"] = json!({name: path});
    hub.load(serde_json::from_value(save).unwrap()).map_err(|error| error.to_string())?;
    Ok(hub.bindings(ALLY).remove(0).filter.unwrap())
}

#[test]
fn a_saved_filter_outlives_a_namesake() {
    assert_eq!(meaning("Twin", "engine::catalogue::names::north::Twin"), Ok(is::<north::Twin>()));
    assert_eq!(meaning("Twin", "engine::catalogue::names::south::Twin"), Ok(is::<south::Twin>()));
}

#[test]
fn a_saved_filter_outlives_a_move_and_a_rename() {
    assert_eq!(meaning("Fire", "engine::elsewhere::Fire"), Ok(is::<Fire>()));
    for path in ["engine::catalogue::names::Singe", "engine::elsewhere::Singe"] {
        assert_eq!(meaning("Singe", path), Ok(is::<Scorch>()));
    }
    for path in ["engine::catalogue::names::Singe", "lava::Char"] {
        assert_eq!(meaning(path, path), Ok(is::<Scorch>()));
    }
}

#[test]
fn a_saved_filter_never_guesses_between_namesakes() {
    let moved = meaning("Twin", "engine::elsewhere::Twin").unwrap_err();
    assert!(moved.contains("more than one event is named `Twin`"), "{moved}");
    // Each had a namesake when it was saved, which may be the one that is left.
    for path in ["frost::Fire", "world::Fire"] {
        let gone = meaning(path, path).unwrap_err();
        assert!(gone.contains(&format!("no event named `{path}`")), "{gone}");
    }
}

#[test]
fn a_name_that_is_not_unique_is_saved_as_its_path() {
    let mut hub = Hub::<Arena>::new();
    hub.on(ALLY).when(is::<north::Twin>()).attach(crier(""));
    let save: Value = json(&hub).parse().unwrap();
    let path = "engine::catalogue::names::north::Twin";
    assert_eq!(save["hub"]["bindings"][0]["filter"], path);
    assert_eq!(save["hub"]["event_paths"], json!({path: path}));
}

#[test]
fn a_saved_binding_keeps_its_key_against_new_set_up_code() {
    let mut old = Hub::new();
    let shield = old.on(ALLY).key("guard").attach(Shield { points: 5 });
    old.on_all().key("weather").setup("rain").bind(say::<Hostile>("rain"));
    let updated = || {
        let mut hub = Hub::new();
        hub.on_all().setup("rain").bind(say::<Hostile>("rain"));
        hub.on_all().key("weather").setup("snow").bind(say::<Hostile>("snow"));
        hub.on(ALLY).key("guard").setup("ally's guard").bind(say::<Hostile>("ally's guard"));
        hub.on(ROOM).key("guard").setup("room's guard").bind(say::<Hostile>("room's guard"));
        hub
    };
    let mut hub = updated();
    hub.load(old.save().unwrap()).unwrap();
    assert_eq!(hub.keyed(ALLY, "guard"), Some(shield));
    assert_eq!(log_of(&mut hub, damage(ALLY, 5)), ["room's guard", "rain"]);

    // The shield has broken. Saving and loading must not bring its rival in.
    let mut later = updated();
    later.load(hub.save().unwrap()).unwrap();
    assert_eq!(log_of(&mut later, damage(ALLY, 5)), ["room's guard", "rain"]);
}

#[test]
fn a_set_up_closure_on_all_targets_may_become_a_listener() {
    let mut old = Hub::new();
    let rule = old.on_all().setup("rule").key("rule").bind(say::<Hostile>("closure"));
    let rival = old.on(ALLY).key("rule").attach(Shield { points: 50 });

    type Bind = fn(&mut Hub<Arena>) -> Binding;
    let updates: [(Bind, &str); 2] = [
        (|hub| hub.on_all().owned_by(GUARD).setup("rule").attach(crier("rule")), "rule 1"),
        (|hub| hub.on(ALLY).setup("rule").attach(crier("rule")), "rule 2"),
    ];
    for (bind, heard) in updates {
        let mut hub = Hub::new();
        bind(&mut hub);
        hub.load(old.save().unwrap()).unwrap();
        hub.load(hub.save().unwrap()).unwrap();
        assert_eq!(log_of(&mut hub, damage(ALLY, 1)), [heard]);
        assert!(hub.is_bound(rule) && hub.is_bound(rival));
    }
}

#[test]
fn a_saved_listener_with_a_set_up_name_needs_no_set_up_and_keeps_its_saved_filter() {
    let mut old = Hub::new();
    old.on(ALLY).setup("shield").when(!tag("old")).attach(Shield { points: 5 });
    let mut updated = Hub::new();
    updated.on(ALLY).setup("shield").when(!tag("new")).attach(Shield { points: 9 });
    for mut hub in [Hub::new(), updated] {
        hub.load(old.save().unwrap()).unwrap();
        assert_eq!(json(&hub), json(&old));
    }
}
