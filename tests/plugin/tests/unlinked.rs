//! This program depends on the plug-in but never mentions it, so it is not linked in.

use seh::prelude::*;
use seh::save::Saved;

struct Arena;

impl World for Arena {
    type Target = u32;
}

#[test]
fn a_name_that_is_not_linked_in_is_a_clear_error() {
    let event = "Frost".parse::<Filter>().unwrap_err();
    assert_eq!(event.to_string(), "column 1: no event named `Frost` is linked into this program");

    let save = r#"{"format": 1, "listeners": {"Ward": []}}"#;
    let listener = serde_json::from_str::<Saved<Arena>>(save).unwrap_err().to_string();
    assert!(listener.starts_with("no saveable listener named `Ward` is linked into this program"));
}
