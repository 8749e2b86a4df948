//! Filters as text: parsing, printing and errors.

use fastrand::Rng;
use seh::catalogue::MAX_FILTER_DEPTH;
use seh::prelude::*;

use crate::catalogue::names::{Changed, north};
use crate::world::*;

fn error(text: &str) -> String {
    text.parse::<Filter>().unwrap_err().to_string()
}

#[test]
fn text_parses_with_rusts_precedence() {
    let (damage, fire) = (is::<Damage>, is::<Fire>);
    for (text, filter) in [
        ("Damage & !(Fire | #holy)", damage() & !(fire() | tag("holy"))),
        ("Damage | Fire & !#a", damage() | (fire() & !tag("a"))),
        ("!!Damage", damage()),
        ("true | false", all([]) | any([])),
        (r#"#"two \"words\" \\""#, tag(r#"two "words" \"#)),
        ("#fire-2 & #огонь", tag("fire-2") & tag(String::from("огонь"))),
        ("north::Twin", is::<north::Twin>()),
        ("\u{feff} Damage\r\n\t&\u{a0}Fire\r\n", damage() & fire()),
    ] {
        assert_eq!(text.parse(), Ok(filter), "{text}");
    }
}

#[test]
fn errors_give_the_position_and_the_fix() {
    let operand = "expected an event's name, a `#tag`, `!` or `(`";
    for (text, message) in [
        (
            "Fire | Damgae",
            "column 8: no event named `Damgae` is linked into this program; did you mean `Damage`?",
        ),
        ("", &format!("column 1: {operand}, found the end")),
        ("Fire && Turn", &format!("column 7: {operand}, found '&'")),
        ("#é Fire", "column 4: expected `&`, `|` or the end, found 'F'"),
        ("Fire &\n (Turn", "line 2, column 7: expected `&`, `|` or `)`, found the end"),
        ("# holy", "column 2: expected a word or a \"quoted text\" after `#`, found ' '"),
        (
            "#holy.water",
            "column 6: expected the end of the tag (or write it as `#\"..\"`), found '.'",
        ),
        ("#\"holy", "column 7: expected the closing `\"`, found the end"),
        ("#\"\\n\"", "column 4: expected `\"` or `\\` after `\\`, found 'n'"),
    ] {
        assert_eq!(error(text), message);
    }
    assert!(error("!Twin").starts_with("column 2: more than one event is named `Twin`"));
    assert_eq!("#é & ?".parse::<Filter>().unwrap_err().offset(), 6);
}

#[test]
fn nesting_past_the_limit_is_refused_and_length_is_not() {
    let nested = |depth| format!("{}Fire{}", "#a | #b & !(#c | ".repeat(depth), ")".repeat(depth));
    let deepest: Filter = nested(MAX_FILTER_DEPTH).parse().unwrap();
    assert_eq!(deepest.to_string().parse(), Ok(deepest));
    assert!(error(&nested(MAX_FILTER_DEPTH + 1)).ends_with("parentheses nest more than 64 deep"));
    assert!(error(&"(".repeat(1_000_000)).starts_with("column 65:"));

    assert_eq!(format!("{}Fire", "!".repeat(100_001)).parse(), Ok(!is::<Fire>()));
    assert_eq!(["#a"; 100_000].join("&").parse(), Ok(all((0..100_000).map(|_| tag("a")))));
}

const TAGS: [&str; 6] = ["a", "b-2", "", "two words", "\"\\", "é\n"];

/// A filter, its text with every parenthesis written, and whether it matches a `Damage` that has
/// the first three tags.
fn random_filter(rng: &mut Rng, depth: u32) -> (Filter, String, bool) {
    match rng.u32(..if depth == 0 { 4 } else { 9 }) {
        0 => (is::<Hostile>(), "Hostile".into(), true),
        1 => (is::<north::Twin>(), "north::Twin".into(), false),
        2 | 3 => {
            let index = rng.usize(..TAGS.len());
            let quoted = TAGS[index].replace('\\', r"\\").replace('"', r#"\""#);
            (tag(TAGS[index]), format!("#\"{quoted}\""), index < 3)
        }
        4 => {
            let (filter, text, matches) = random_filter(rng, depth - 1);
            (!filter, format!("! {text}"), !matches)
        }
        kind => {
            let parts = (0..rng.u32(..4)).map(|_| random_filter(rng, depth - 1));
            let (filters, mut texts, matches): (Vec<_>, Vec<_>, Vec<_>) = parts.collect();
            if kind < 7 {
                texts.push("true".into());
                (all(filters), format!("({})", texts.join("&")), !matches.contains(&false))
            } else {
                texts.push("false".into());
                (any(filters), format!("( {} )", texts.join(" | ")), matches.contains(&true))
            }
        }
    }
}

#[test]
fn random_filters_parse_print_back_and_mean_the_same() {
    for seed in 0..2_000 {
        let (filter, text, matches) = random_filter(&mut Rng::with_seed(seed), 4);
        assert_eq!(text.parse().as_ref(), Ok(&filter), "seed {seed}: {text}");
        assert_eq!(filter.to_string().parse().as_ref(), Ok(&filter), "seed {seed}: {filter}");

        let (mut hub, mut arena) = (Hub::new(), Arena::in_room());
        hub.on(ALLY).when(filter).bind(say::<Hostile>("heard"));
        hub.prepare(&mut arena, damage(ALLY, 1))
            .tag(TAGS[0])
            .tag(TAGS[1])
            .tag(TAGS[2])
            .dispatch()
            .unwrap();
        assert_eq!(!arena.log.is_empty(), matches, "seed {seed}: {text}");
    }
}

#[test]
fn random_text_parses_or_points_into_itself() {
    let pieces = [
        "Fire", "Twin", "true", "#", "a", "é", "\"", "\\", "(", ")", "!", "&", "|", " ", "\n", "::",
    ];
    let mut parsed = 0;
    for seed in 0..20_000 {
        let mut rng = Rng::with_seed(seed);
        let text: String = (0..rng.u32(..8)).map(|_| rng.choice(pieces).unwrap()).collect();
        match text.parse::<Filter>() {
            Ok(filter) => {
                parsed += 1;
                assert_eq!(filter.to_string().parse(), Ok(filter), "{text:?}");
            }
            Err(error) => assert!(text.is_char_boundary(error.offset()), "{text:?}"),
        }
    }
    assert!(parsed > 100, "only {parsed} texts were filters");
}

#[test]
fn a_filter_is_a_string_in_a_data_file() {
    let filter = is::<Damage>() & !tag("holy");
    assert_eq!(serde_json::to_string(&filter).unwrap(), r#""Damage & !#holy""#);
    assert_eq!(serde_json::from_str::<Filter>(r#""Damage&!#holy""#).unwrap(), filter);

    let typo = serde_json::from_str::<Filter>(r#""Fyre""#).unwrap_err();
    assert!(typo.to_string().contains("did you mean `Fire`?"), "{typo}");
    for no_text in [tag(7), is::<Changed<u8>>()] {
        assert!(
            serde_json::to_string(&no_text)
                .unwrap_err()
                .to_string()
                .contains("would not parse back")
        );
    }
}
