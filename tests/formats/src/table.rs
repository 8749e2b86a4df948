//! Finds out what each format can do, and checks that the manual's table says the same.

use seh::Listener;
use seh::prelude::*;
use seh::save::{FORMAT_VERSION, LoadError};
use serde::{Deserialize, Serialize};

use crate::format::{FORMATS, Format, JSON};
use crate::game::{Arena, Curse, Hit, Shield, game, set_up};

const MANUAL: &str = include_str!("../../../docs/saving.md");

#[test]
#[cfg_attr(not(feature = "float_roundtrip"), ignore = "the table assumes `float_roundtrip`")]
fn the_manual_says_what_each_format_can_do() {
    let word = |can| if can { "Yes" } else { "No" };
    let row = |format: &Format| {
        let last = takes_new_field(format, "Charm2", |points| Charm2 { points, added: 0 });
        let first = takes_new_field(format, "Charm3", |points| Charm3 { added: 0, points });
        let field = if last && !first { "Only as the last field" } else { word(last) };
        let (skips, unit) = (word(skips_a_missing_listener(format)), word(holds(format, Unit)));
        let floats = match (holds_floats(format, &finite()), holds_floats(format, &NOT_FINITE)) {
            (true, false) => "Only finite values, with `float_roundtrip`",
            (finite, others) => word(finite && others),
        };
        format!("| {} | {skips} | {field} | {unit} | {floats} |", format.name)
    };
    let mut rows: Vec<_> = FORMATS.iter().map(row).collect();
    rows.retain(|row| !MANUAL.lines().any(|line| line == row));
    assert!(rows.is_empty(), "docs/saving.md lacks these rows:\n{}", rows.join("\n"));
}

#[test]
fn every_format_holds_a_listener_with_empty_braces() {
    for format in FORMATS {
        assert!(holds(format, Braces {}), "{}", format.name);
    }
}

#[test]
fn json_changes_some_floats_unless_float_roundtrip_is_on() {
    assert_eq!(holds_floats(&JSON, &finite()), cfg!(feature = "float_roundtrip"));
}

#[test]
fn json_saves_a_float_that_is_not_finite_but_cannot_load_it() {
    for value in NOT_FINITE {
        let mut hub = Hub::new();
        hub.attach(1, Floats { values: vec![value] });
        let error = JSON.load(&mut Hub::new(), &JSON.save(&hub).unwrap()).unwrap_err().to_string();
        assert!(error.contains("in listener `Floats`: invalid type: null"), "{value}: {error}");
    }
}

const NOT_FINITE: [f64; 3] = [f64::INFINITY, f64::NEG_INFINITY, f64::NAN];

fn finite() -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut values = vec![0.0, -0.0, f64::MIN, f64::MAX, f64::MIN_POSITIVE, f64::from_bits(1)];
    values.extend((0..500).flat_map(|_| [rng.f64(), f64::from_bits(rng.u64(..))]));
    values.retain(|value| value.is_finite());
    values
}

/// Whether each value comes back exactly. Any NaN may stand for another.
fn holds_floats(format: &Format, values: &[f64]) -> bool {
    let bits = |values: &[f64]| {
        Vec::from_iter(values.iter().map(|it| (!it.is_nan()).then(|| it.to_bits())))
    };
    reloaded(format, Floats { values: values.into() })
        .is_some_and(|it| bits(&it.values) == bits(values))
}

fn skips_a_missing_listener(format: &Format) -> bool {
    let mut expected = game(FORMAT_VERSION);
    let bytes = renamed(format.save(&expected).unwrap(), "Curse", "Voodo");
    let mut hub = set_up();
    let skipped = match format.load_partial(&mut hub, &bytes) {
        Ok(skipped) => skipped,
        Err(error) => {
            let message = error.to_string();
            assert!(message.contains("no saveable listener named `Voodo`"), "{message}");
            return false;
        }
    };
    let curses: Vec<_> = expected.all_listeners::<Curse>().map(|(id, ..)| id).collect();
    assert_eq!(skipped.iter().map(|it| it.binding).collect::<Vec<_>>(), curses);
    assert!(skipped.iter().all(|it| matches!(it.why, LoadError::Name(_))));
    curses.into_iter().for_each(|id| expected.disconnect(id));
    assert_eq!(format.save(&hub).unwrap(), format.save(&expected).unwrap());
    true
}

/// Whether a save of `Charm1`s loads as the type called `name`, which has one more field.
fn takes_new_field<L: Listener<Arena> + PartialEq>(
    format: &Format,
    name: &str,
    updated: fn(u8) -> L,
) -> bool {
    let mut hub = Hub::new();
    let ids = [3, 4].map(|points| (hub.attach(1, Charm1 { points }), points));
    hub.attach(1, Shield { points: 5 });
    let bytes = renamed(format.save(&hub).unwrap(), "Charm1", name);
    format.load(&mut hub, &bytes).is_ok()
        && ids.into_iter().all(|(id, points)| hub.listener(id) == Some(&updated(points)))
}

fn holds<L: Listener<Arena>>(format: &Format, listener: L) -> bool {
    reloaded(format, listener).is_some()
}

fn reloaded<L: Listener<Arena>>(format: &Format, listener: L) -> Option<L> {
    let (mut hub, mut loaded) = (Hub::new(), Hub::new());
    let id = hub.attach(1, listener);
    format.load(&mut loaded, &format.save(&hub).ok()?).ok()?;
    loaded.listener(id).cloned()
}

/// Stands in for an update of the program. The names are equally long, to suit binary formats.
fn renamed(mut bytes: Vec<u8>, old: &str, new: &str) -> Vec<u8> {
    while let Some(at) = bytes.windows(old.len()).position(|window| window == old.as_bytes()) {
        bytes[at..at + old.len()].copy_from_slice(new.as_bytes());
    }
    bytes
}

#[derive(Clone, Serialize, Deserialize)]
struct Unit;

#[derive(Clone, Serialize, Deserialize)]
struct Braces {}

#[derive(Clone, Serialize, Deserialize)]
struct Floats {
    values: Vec<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Charm1 {
    points: u8,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Charm2 {
    points: u8,
    #[serde(default)]
    added: u8,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Charm3 {
    #[serde(default)]
    added: u8,
    points: u8,
}

macro_rules! idle_listeners {
    ($($listener:ident),*) => {$(
        #[seh::listener(save)]
        impl $listener {
            #[on]
            fn idle(&self, _: u32, _: &mut Hit, _: &mut Cx<Hit, Arena>) {}
        }
    )*};
}

idle_listeners!(Unit, Braces, Floats, Charm1, Charm2, Charm3);
