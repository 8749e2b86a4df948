//! Loading takes memory in proportion to the file, whatever the file repeats.

use seh::catalogue::LookupError;
use seh::prelude::*;
use seh::save::{LoadError, Skipped};
use serde_json::{Map, Value, json};

use crate::world::*;

const MANY: u64 = 2_000;

/// Bytes of heap for each byte of the file. Copying `long_name()` `MANY` times would take hundreds.
const MAX_FACTOR: u64 = 40;

/// Its characters take two bytes each, so that a careless cut would split one.
fn long_name() -> String {
    "é".repeat(50_000)
}

fn binding(id: u64) -> Value {
    json!({
        "id": id, "target": { "id": HERO },
        "priority": 0, "once": false, "direct": false, "fallback": false,
    })
}

/// A save of `count` bindings, all of them listeners with this name and state.
fn save_of(count: u64, name: &str, state: &Value) -> Value {
    let bindings: Vec<_> = (1..=count).map(binding).collect();
    let states: Vec<_> = (1..=count).map(|id| json!([id, state])).collect();
    json!({
        "format": 2,
        "hub": { "next_binding": count + 1, "setup_names": [], "bindings": bindings },
        "listeners": { name: states },
    })
}

fn shields(count: u64) -> Value {
    save_of(count, "shield", &json!({ "points": 1 }))
}

fn set_in_each_binding(save: &mut Value, field: &str, value: impl Fn(usize) -> Value) {
    for (nth, binding) in save["hub"]["bindings"].as_array_mut().unwrap().iter_mut().enumerate() {
        binding[field] = value(nth);
    }
}

/// Loads `save` both ways and prints the reports. Returns what `load_partial` did.
#[track_caller]
fn load_in_proportion(save: &Value) -> Result<Vec<Skipped>, LoadError> {
    let (file, mut result) = (save.to_string(), None);
    let heap = allocation_counter::measure(|| {
        drop(serde_json::from_str(&file).map(|saved| Hub::<Arena>::new().load(saved)));
        let partial = Hub::<Arena>::new().load_partial(serde_json::from_str(&file).unwrap());
        let _reports: Vec<_> = partial.iter().flatten().map(Skipped::to_string).collect();
        result = Some(partial);
    });
    let (peak, size) = (heap.bytes_max, file.len() as u64);
    assert!((size / 10..size * MAX_FACTOR).contains(&peak), "{peak} bytes for a file of {size}");
    result.unwrap()
}

fn unknown_name(skipped: &Skipped) -> &str {
    match &skipped.why {
        LoadError::Name(LookupError::Unknown { name, .. }) => name,
        other => panic!("{other}"),
    }
}

#[test]
fn a_long_unknown_name_is_reported_whole_only_once() {
    let skipped = load_in_proportion(&save_of(MANY, &long_name(), &json!(0))).unwrap();
    assert_eq!(skipped.len() as u64, MANY);
    assert_eq!(unknown_name(&skipped[0]), long_name());
    let cut = "é".repeat(126) + "…";
    assert!(skipped[1..].iter().all(|it| unknown_name(it) == cut));
}

#[test]
fn a_name_of_256_bytes_is_whole_in_every_report() {
    let name = "n".repeat(256);
    let skipped = load_in_proportion(&save_of(MANY, &name, &json!(0))).unwrap();
    assert_eq!(skipped.iter().filter(|it| unknown_name(it) == name).count() as u64, MANY);
}

#[test]
fn a_long_unknown_name_is_not_copied_for_ids_that_have_no_binding() {
    let mut save = save_of(MANY, &long_name(), &json!(0));
    save["hub"]["bindings"] = json!([]);
    assert!(matches!(load_in_proportion(&save), Err(LoadError::Inconsistent { .. })));
}

#[test]
fn many_unknown_names_take_little_memory_each() {
    let mut save = shields(MANY);
    let names = (1..=MANY).map(|id| (id.to_string(), json!([[id, 0]])));
    save["listeners"] = Map::from_iter(names).into();
    assert_eq!(load_in_proportion(&save).unwrap().len() as u64, MANY);
}

#[test]
fn a_long_event_path_is_not_copied_for_each_filter() {
    let mut save = shields(MANY);
    save["hub"]["event_paths"] = json!({ "Gone": long_name() });
    set_in_each_binding(&mut save, "filter", |_| json!("Gone"));
    assert_eq!(load_in_proportion(&save).unwrap().len() as u64, MANY);
}

#[test]
fn much_missing_set_up_code_takes_little_memory_each() {
    let mut save = shields(MANY);
    save["listeners"] = json!({});
    save["hub"]["setup_names"] = (0..MANY).map(|nth| nth.to_string()).collect();
    set_in_each_binding(&mut save, "setup", |nth| json!(nth.to_string()));
    assert_eq!(load_in_proportion(&save).unwrap().len() as u64, MANY);
}

#[test]
fn a_long_key_is_not_copied_for_each_owner() {
    let mut save = shields(1);
    set_in_each_binding(&mut save, "key", |_| json!(long_name()));
    set_in_each_binding(&mut save, "owner", |_| json!({ "id": MANY }));
    set_in_each_binding(&mut save, "earlier_owners", |_| {
        (0..MANY).map(|id| json!({ "id": id })).collect()
    });
    assert_eq!(load_in_proportion(&save), Ok(vec![]));
}

#[test]
fn a_filter_of_many_terms_takes_little_memory_for_each() {
    let mut save = shields(1);
    let terms: Vec<_> = (0..MANY).map(|nth| format!("!(#t{nth} & Fire)")).collect();
    set_in_each_binding(&mut save, "filter", |_| json!(terms.join("|")));
    assert_eq!(load_in_proportion(&save), Ok(vec![]));
}

#[test]
fn large_ids_and_counts_reserve_nothing() {
    let mut save = shields(MANY);
    let id = |nth: usize| (nth as u64 + 1) << 40;
    save["hub"]["next_binding"] = json!(1_u64 << 63);
    save["listeners"]["shield"] =
        (0..MANY as usize).map(|nth| json!([id(nth), { "points": 1 }])).collect();
    set_in_each_binding(&mut save, "id", |nth| json!(id(nth)));
    set_in_each_binding(&mut save, "suspensions", |_| json!(u32::MAX));
    assert_eq!(load_in_proportion(&save), Ok(vec![]));
}
