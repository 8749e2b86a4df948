//! A save that is damaged, or does not fit the program, is refused and changes nothing.

use std::error::Error;

use seh::prelude::*;
use seh::save::LoadError;
use serde_json::{Value, json};

use super::save::{V1_JSON, V1_POSTCARD, set_up};
use crate::world::*;

/// Tries a load, and checks that one that fails leaves the hub as it was.
fn attempt(
    load: impl FnOnce(&mut Hub<Arena>) -> Result<(), Box<dyn Error>>,
) -> Result<Hub<Arena>, String> {
    let mut hub = set_up();
    hub.attach(GUARD, Shield { points: 1 });
    let before = json(&hub);
    match load(&mut hub) {
        Ok(()) => Ok(hub),
        Err(error) => {
            assert_eq!(json(&hub), before);
            Err(error.to_string())
        }
    }
}

fn load_json(text: &str) -> Result<Hub<Arena>, String> {
    attempt(|hub| Ok(hub.load(serde_json::from_str(text)?)?))
}

fn load_postcard(bytes: &[u8]) -> Result<Hub<Arena>, String> {
    attempt(|hub| Ok(hub.load(postcard::from_bytes(bytes)?)?))
}

#[test]
fn a_newer_version_is_named_whatever_follows_it() {
    let message = "the save has format version 3, and this program reads only up to version 2";
    assert!(load_json(r#"{"format": 3, "other": []}"#).unwrap_err().starts_with(message));
    assert_eq!(load_postcard(&[3, 0xff]).unwrap_err(), message);
}

#[test]
fn an_unknown_listener_is_named_with_the_nearest() {
    let message =
        "no saveable listener named `Cryer` is linked into this program; did you mean `Crier`?";
    assert!(load_json(&V1_JSON.replace("Crier", "Cryer")).unwrap_err().starts_with(message));

    let mut bytes = V1_POSTCARD.to_vec();
    let name = bytes.windows(5).position(|window| window == b"Crier").unwrap();
    bytes[name + 2] = b'y';
    assert_eq!(load_postcard(&bytes).unwrap_err(), message);
}

#[test]
fn missing_or_repeated_set_up_code_is_named() {
    let saved = || serde_json::from_str(V1_JSON).unwrap();
    let error = Hub::<Arena>::new().load(saved()).unwrap_err();
    assert!(matches!(error, LoadError::MissingSetup { name, .. } if name == "narrator"));

    let mut hub = set_up();
    hub.on(GUARD).setup("narrator").bind(say::<Hostile>("twice"));
    assert!(hub.load(saved()).unwrap_err().to_string().contains("\"narrator\" is bound twice"));
}

#[test]
fn every_truncation_is_an_error() {
    for len in 0..V1_POSTCARD.len() {
        assert!(load_postcard(&V1_POSTCARD[..len]).is_err(), "{len} bytes");
    }
    for len in 0..V1_JSON.trim_end().len() {
        assert!(load_json(&V1_JSON[..len]).is_err(), "{len} bytes");
    }
}

#[test]
fn a_damaged_byte_gives_an_error_or_a_hub_that_works() {
    let mut refused = 0;
    for at in 0..V1_POSTCARD.len() {
        for byte in [0, 1, 2, 5, 0x7f, 0xff] {
            let mut bytes = V1_POSTCARD.to_vec();
            bytes[at] = byte;
            match load_postcard(&bytes) {
                Ok(mut hub) => {
                    hit(&mut hub, ALLY, 0);
                    assert!(load_json(&json(&hub)).is_ok(), "byte {at} as {byte}");
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > V1_POSTCARD.len());
}

#[test]
fn a_save_that_contradicts_itself_is_refused() {
    let on_room = json!({"id": ROOM});
    for (edits, words) in [
        (vec![("/hub/bindings/1/id", json!(2))], "binding 2 is repeated or out of order"),
        (vec![("/hub/next_binding", json!(8))], "binding 8 had not been given out"),
        (vec![("/hub/next_binding", json!(u64::MAX))], "is too large"),
        (vec![("/hub/next_binding", json!(0))], "nonzero"),
        (vec![("/hub/setup_names", json!([]))], "binding 2 has the unlisted set-up name"),
        (vec![("/hub/bindings/1/setup", json!("narrator"))], "binding 3 repeats a set-up name"),
        (
            vec![("/hub/bindings/1/target", on_room), ("/hub/bindings/0/key", json!("shield"))],
            "binding 3 repeats a key",
        ),
        (vec![("/hub/bindings/1/target", Value::Null)], "binding 3 is a listener with no target"),
        (vec![("/hub/bindings/2/filter", json!("Damaged"))], "did you mean `Damage`?"),
        (
            vec![("/hub/bindings/0/filter", json!("Damage"))],
            "binding 2 has a filter but no listener",
        ),
        (vec![("/hub/bindings", json!([]))], "binding 3 has a listener but is not listed"),
        (vec![("/listeners/shield", json!([]))], "binding 3 has no listener"),
        (vec![("/listeners/shield/0/0", json!(4))], "binding 4 has two listeners"),
        (
            vec![("/listeners/shield/0/1/points", json!("many"))],
            "in listener `shield`: invalid type",
        ),
    ] {
        let mut save: Value = V1_JSON.parse().unwrap();
        for (path, value) in edits {
            *save.pointer_mut(path).unwrap() = value;
        }
        let message = load_json(&save.to_string()).unwrap_err();
        assert!(message.contains(words), "expected {words:?} in {message:?}");
    }
}

#[test]
fn an_owner_may_repeat_but_the_last_may_not_be_missing() {
    let mut hub = Hub::new();
    let shield = hub.on(ALLY).owned_by(GUARD).owned_by(ROOM).attach(Shield { points: 1 });
    let with_last = |owner| load_json(&json(&hub).replace(r#"{"id":9}"#, owner));
    assert!(with_last("null").unwrap_err().contains("has owners but no last one"));

    let mut repeated = with_last(r#"{"id":1}"#).unwrap();
    assert_eq!(repeated.bindings(ALLY)[0].owners[..], [GUARD, GUARD]);
    repeated.remove(GUARD);
    assert!(!repeated.is_bound(shield));
}
