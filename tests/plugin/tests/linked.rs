//! CI runs this in debug, and in release with fat LTO.

use seh::prelude::*;
use seh_test_plugin::{Arena, Damage};

const SAVE: &str = r#"{
    "format": 1,
    "hub": {"next_binding": 2, "setup_names": [], "bindings": [{
        "id": 1, "target": {"id": 7}, "filter": "!Frost",
        "priority": 0, "once": false, "direct": false, "fallback": false
    }]},
    "listeners": {"Ward": [[1, 12]]}
}"#;

#[derive(Event)]
struct Bolt(#[event(parent)] Damage);

#[test]
fn another_crates_listener_loads_by_name_and_gives_the_same_trace() {
    let mut hub = Hub::<Arena>::new();
    hub.load(serde_json::from_str(SAVE).unwrap()).unwrap();
    hub.start_trace();
    hub.dispatch(&mut Arena, Bolt(Damage { victim: 7, amount: 30 })).unwrap();

    let trace = hub.stop_trace().to_string();
    let (event, rest) = trace.split_once('\n').unwrap();
    assert!(event.starts_with("Bolt { victim: 7, amount: 30 }, sent at "), "{event}");
    let expected = "\
├ route: 7
├ Modify: Ward::soften on 7
│ └ amount 30 -> 18
└ Clamp: Damage::clamp
  └ amount 18 -> 15
";
    assert_eq!(rest, expected);
}

#[test]
fn the_catalogue_has_one_order_however_it_was_linked() {
    let names: Vec<_> = seh::catalogue::events().iter().map(|event| event.name()).collect();
    assert_eq!(names, ["Bolt", "Damage", "Frost"]);
}
