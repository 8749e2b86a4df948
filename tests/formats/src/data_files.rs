//! A card that names its effects, as people type it and as programs write it.

use seh::AnyListener;
use seh::catalogue::Hook;
use seh::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::game::{Arena, Hit, Shield, curse};

#[derive(Debug, Serialize, Deserialize)]
struct Card {
    effects: Vec<AnyListener<Arena>>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Taunt;

#[seh::listener(save, alias = "Jeer")]
impl Taunt {
    #[on]
    fn veto(&self, _: u32, _: &mut Hit, cx: &mut Cx<Hit, Arena>) {
        cx.abort();
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Trap {
    at: Hook,
}

#[seh::listener(save)]
impl Trap {
    fn hooks(&self) -> Vec<(Hook, i32)> {
        vec![(self.at, 0)]
    }

    #[on(hooks = Self::hooks)]
    fn veto(&self, _: u32, _: Hook, _: &mut dyn AnyEvent, cx: &mut Cx<dyn AnyEvent, Arena>) {
        cx.abort();
    }
}

type Read = fn(&str) -> seh::Result<Card>;

/// One card, in each way that people type it.
const TYPED: &[(Read, &str)] = &[
    (
        |text| Ok(serde_json::from_str(text)?),
        r#"{"effects": [{"Shield": {"points": 2}}, "Taunt", {"Jeer": {}},
                        {"Trap": {"at": "Hit.start"}}]}"#,
    ),
    #[cfg(feature = "all-formats")]
    (
        |text| Ok(ron::from_str(text)?),
        r#"(effects: [{"Shield": (points: 2)}, "Taunt", {"Jeer": ()},
                      {"Trap": Trap(at: "Hit.start")}])"#,
    ),
    #[cfg(feature = "all-formats")]
    (
        |text| Ok(toml::from_str(text)?),
        r#"effects = [{Shield = {points = 2}}, "Taunt", {Jeer = {}}, {Trap.at = "Hit.start"}]"#,
    ),
    #[cfg(feature = "all-formats")]
    (
        |text| Ok(toml::from_str(text)?),
        "[[effects]]\nShield.points = 2\n[[effects]]\n[effects.Taunt]\n[[effects]]\nJeer = {}\n\
         [[effects]]\n[effects.Trap]\nat = 'Hit.start'",
    ),
    #[cfg(feature = "all-formats")]
    (
        |text| Ok(serde_norway::from_str(text)?),
        "effects:\n- Shield:\n    points: 2\n- Taunt\n- Jeer:\n- Trap: {at: Hit.start}",
    ),
    #[cfg(feature = "all-formats")]
    (
        |text| Ok(serde_norway::from_str(text)?),
        "effects:\n- !Shield {points: 2}\n- !Taunt\n- Jeer\n- !Trap\n  at: Hit.start",
    ),
];

fn effects(card: &Card) -> Value {
    serde_json::to_value(&card.effects).unwrap()
}

#[test]
fn a_card_is_read_as_people_type_it() {
    let expected = json!([
        {"Shield": {"points": 2}}, {"Taunt": null}, {"Taunt": null}, {"Trap": {"at": "Hit.start"}},
    ]);
    for (read, text) in TYPED {
        assert_eq!(effects(&read(text).expect(text)), expected, "{text}");
    }
}

#[test]
fn a_wrong_name_field_or_hook_is_named() {
    for (read, text) in TYPED {
        for (right, wrong, advice) in [
            ("Shield", "Sheild", "did you mean `Shield`?"),
            ("Taunt", "Tuant", "did you mean `Taunt`?"),
            ("points", "pionts", "`Shield` has no field"),
            ("Hit.start", "Hit.strat", "is not a hook"),
        ] {
            let message = read(&text.replace(right, wrong)).expect_err(text).to_string();
            assert!(message.contains(wrong) && message.contains(advice), "{text}: {message}");
        }
    }
}

#[test]
fn nothing_that_was_typed_is_dropped_or_guessed() {
    for (effect, advice) in [
        (r#""Shield""#, "`Shield` has fields"),
        (r#"{"Shield": {}}"#, "missing field `points`"),
        (r#"{"Shield": {"points": 2, "turns": 1}}"#, "no field `turns`"),
        (r#"{"Taunt": {"turns": 1}}"#, "no field `turns`"),
        (r#"{"Taunt": 1}"#, "has no fields"),
        (r#"{"Taunt": null, "Shield": {"points": 2}}"#, "`Shield` stands beside"),
        ("{}", "a listener"),
    ] {
        let message = serde_json::from_str::<AnyListener<Arena>>(effect).unwrap_err().to_string();
        assert!(message.contains(advice), "{effect}: {message}");
    }
}

const ROUND_TRIPS: &[fn(&Card) -> seh::Result<Card>] = &[
    |card| Ok(serde_json::from_str(&serde_json::to_string(card)?)?),
    |card| Ok(postcard::from_bytes(&postcard::to_allocvec(card)?)?),
    #[cfg(feature = "all-formats")]
    |card| Ok(ron::from_str(&ron::to_string(card)?)?),
    #[cfg(feature = "all-formats")]
    |card| Ok(serde_norway::from_str(&serde_norway::to_string(card)?)?),
    #[cfg(feature = "all-formats")]
    |card| Ok(rmp_serde::from_slice(&rmp_serde::to_vec(card)?)?),
    #[cfg(feature = "all-formats")]
    |card| Ok(rmp_serde::from_slice(&rmp_serde::to_vec_named(card)?)?),
    #[cfg(feature = "all-formats")]
    |card| {
        let mut bytes = Vec::new();
        ciborium::into_writer(card, &mut bytes)?;
        Ok(ciborium::from_reader(&bytes[..])?)
    },
    #[cfg(feature = "all-formats")]
    |card| {
        let config = bincode::config::standard();
        let bytes = bincode::serde::encode_to_vec(card, config)?;
        Ok(bincode::serde::decode_from_slice(&bytes, config)?.0)
    },
];

#[test]
fn a_card_comes_back_whole() {
    let card = Card {
        effects: vec![
            AnyListener::new(Shield { points: 2 }),
            AnyListener::new(Taunt),
            AnyListener::new(curse()),
            AnyListener::new(Trap { at: "Burn.finish".parse().unwrap() }),
        ],
    };
    for (nth, round_trip) in ROUND_TRIPS.iter().enumerate() {
        let back = round_trip(&card).unwrap_or_else(|error| panic!("format {nth}: {error}"));
        assert_eq!(effects(&back), effects(&card), "format {nth}");
    }
}

/// As in a save, TOML cannot write a unit struct.
#[cfg(feature = "all-formats")]
#[test]
fn toml_writes_a_card_whose_effects_have_fields() {
    let card = Card { effects: vec![AnyListener::new(Shield { points: 2 })] };
    let back = toml::from_str(&toml::to_string(&card).unwrap()).unwrap();
    assert_eq!(effects(&back), effects(&card));
}
