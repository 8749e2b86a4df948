//! Numbers, dates and times, as people and browsers write them.

use std::collections::BTreeMap;
use std::fmt;
use std::net::IpAddr;
use std::num::NonZeroU8;
use std::sync::mpsc::{Sender, channel};

use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::testing::TestPage;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Hands the value of its form to the test.
#[derive(Default, Serialize, Deserialize)]
struct Reader;

#[derive(Event, Deserialize)]
struct Entered<T: 'static> {
    value: T,
}

impl<T: Clone + DeserializeOwned + Send + Sync + 'static> Widget<Sender<T>> for Reader {
    const KIND: &str = "reader";

    fn setup(setup: &mut Setup<Self, Sender<T>>) {
        setup.accept::<Entered<T>>();
        setup.on().bind(|it: &mut Entered<T>, cx| cx.app().send(it.value.clone()).unwrap());
    }

    fn view(&self, view: &View<'_, Sender<T>>) -> Markup {
        view.form::<Entered<T>>().wrap(html! {})
    }
}

fn read_all<T: Clone + DeserializeOwned + Send + Sync + 'static>(
    typed: &[&str],
) -> Result<T, String> {
    let (sender, values) = channel();
    let mut page = TestPage::open(Widgets::with_app(sender), "/", Node::new("r", Reader)).unwrap();
    let typed = Vec::from_iter(typed.iter().map(|&text| ("value", text)));
    let reply = page.submit("form", &typed).unwrap();
    values.try_recv().map_err(|_| reply.errors()[0].message().to_owned())
}

fn read<T: Clone + DeserializeOwned + Send + Sync + 'static>(typed: &str) -> Result<T, String> {
    read_all(&[typed])
}

#[test]
fn whole_numbers_are_read_from_any_keyboard_and_with_separators() {
    let cases = [
        ("１２", 12),
        ("−3", -3),
        ("－３", -3),
        ("٤٢", 42),
        ("۴۲", 42),
        ("\u{200e}7", 7),
        ("1 000", 1000),
        ("-1\u{202f}000\u{a0}000", -1_000_000),
        ("1’000", 1000),
        ("1,000,000", 1_000_000),
        ("1.000.000", 1_000_000),
        ("10,00,000", 1_000_000),
    ];
    for (typed, number) in cases {
        assert_eq!(read::<i64>(typed), Ok(number), "{typed}");
    }
    for typed in ["1 2", "1 0000", "1,5", "1.2.3", "1,000.000,000", "--1", "1,", "²"] {
        assert_eq!(read::<i64>(typed).unwrap_err(), "Enter a whole number.", "{typed}");
    }
    assert_eq!(read::<u8>("１ ０００").unwrap_err(), "Enter a number from 0 to 255.");
}

#[test]
fn an_integer_takes_every_spelling_of_a_whole_value_that_a_number_input_sends() {
    let cases = [
        ("5.0", 5),
        ("-5.00", -5),
        ("1e3", 1000),
        ("1E+3", 1000),
        ("1.5e3", 1500),
        (".5e1", 5),
        ("1500e-2", 15),
        ("0e99", 0),
        ("1,000.00", 1000),
        ("9007199254740993.0", 9_007_199_254_740_993),
    ];
    for (typed, number) in cases {
        assert_eq!(read::<i64>(typed), Ok(number), "{typed}");
    }
    assert_eq!(read::<u8>("-0"), Ok(0));
    for typed in ["5.5", "1e-1", "1.55e1", "1.00000000000000000001", "e3", "1e", "."] {
        assert_eq!(read::<i64>(typed).unwrap_err(), "Enter a whole number.", "{typed}");
    }
    for typed in ["1e3", "-1.0", "1e999999999"] {
        assert_eq!(read::<u8>(typed).unwrap_err(), "Enter a number from 0 to 255.", "{typed}");
    }
}

#[test]
fn a_maps_keys_stay_as_typed() {
    let keys = ["007", "7", "00", "0", "+7", "_7", "7.0", "a[b", "04294967296", "é=&"];
    let (sender, values) = channel::<BTreeMap<String, usize>>();
    let mut page = TestPage::open(Widgets::with_app(sender), "/", Node::new("r", Reader)).unwrap();
    let typed = keys.map(|key| (format!("value[{key}]"), key.len().to_string()));
    page.submit("form", &typed.each_ref().map(|(name, text)| (&**name, &**text))).unwrap();
    assert_eq!(values.try_recv().unwrap(), keys.map(|key| (key.to_owned(), key.len())).into());
}

#[test]
fn the_decimal_mark_is_a_point_or_a_comma() {
    let cases = [
        ("1,5", 1.5),
        ("1.5", 1.5),
        ("１．５", 1.5),
        (",5", 0.5),
        ("−0,125", -0.125),
        ("1234,567", 1234.567),
        ("1.125", 1.125),
        ("1,000.5", 1000.5),
        ("1.000,5", 1000.5),
        ("1 000,125", 1000.125),
        ("1.5e3", 1500.0),
    ];
    for (typed, number) in cases {
        assert_eq!(read::<f64>(typed), Ok(number), "{typed}");
    }
    for typed in ["1,5,5", "1,5.5", "1. 5", "inf", "-", ","] {
        assert_eq!(read::<f64>(typed).unwrap_err(), "Enter a number, such as 1.5.", "{typed}");
    }
}

#[test]
fn a_number_that_reads_two_ways_is_refused_with_both_readings() {
    assert_eq!(read::<f64>("1,000").unwrap_err(), "1,000 is ambiguous. Enter 1000 or 1.");
    assert_eq!(
        read::<f32>("-12,250").unwrap_err(),
        "-12,250 is ambiguous. Enter -12250 or -12.25."
    );
    assert_eq!(read::<u32>("10,000").unwrap_err(), "10,000 is ambiguous. Enter 10000 or 10.");
    assert_eq!(read::<u32>("1.000").unwrap_err(), "1.000 is ambiguous. Enter 1000 or 1.");
}

#[test]
fn a_string_stays_as_typed() {
    for typed in ["１２", " 1,000 ", "2027-02-03T09:30", "09:30"] {
        assert_eq!(read::<String>(typed).unwrap(), typed);
    }
}

#[test]
fn what_date_and_time_inputs_send_is_read_by_each_library() {
    fn shown<T: Clone + DeserializeOwned + Send + Sync + ToString + 'static>(
        typed: &str,
    ) -> String {
        read::<T>(typed).unwrap().to_string()
    }
    for typed in ["2027-02-03T09:30", "2027-02-03T09:30:00", " ２０２７-02-03 09:30"] {
        assert_eq!(shown::<chrono::NaiveDateTime>(typed), "2027-02-03 09:30:00");
        assert_eq!(shown::<jiff::civil::DateTime>(typed), "2027-02-03T09:30:00");
        assert_eq!(shown::<time::PrimitiveDateTime>(typed), "2027-02-03 9:30:00.0");
    }
    assert_eq!(
        shown::<time::PrimitiveDateTime>("2027-02-03T09:30:15.250"),
        "2027-02-03 9:30:15.25"
    );
    assert_eq!(shown::<chrono::NaiveTime>("09:30"), "09:30:00");
    assert_eq!(shown::<jiff::civil::Time>("09:30"), "09:30:00");
    assert_eq!(shown::<time::Time>("09:30"), "9:30:00.0");
    assert_eq!(shown::<time::Date>("2027-02-03 "), "2027-02-03");

    let list = read_all::<Vec<chrono::NaiveDateTime>>(&["2027-02-03T09:30:05", "2027-02-04T10:00"]);
    assert_eq!(format!("{:?}", list.unwrap()), "[2027-02-03T09:30:05, 2027-02-04T10:00:00]");
    assert_eq!(read::<Option<chrono::NaiveDateTime>>(""), Ok(None));
}

#[test]
fn no_parsers_words_reach_the_visitor() {
    #[derive(Clone, Debug, Deserialize)]
    #[serde(untagged)]
    enum Either {
        Neither {},
    }

    let both = "Enter a date and a time, such as 2027-02-03 09:30.";
    let zoned = "Enter a date and a time with its time zone.";
    let invalid = "This value is not valid.";
    let cases = [
        (read::<chrono::NaiveDateTime>("2027-02-30T09:30").unwrap_err(), both),
        (read::<jiff::civil::DateTime>("soon").unwrap_err(), both),
        (read::<time::PrimitiveDateTime>("2027-02-03").unwrap_err(), both),
        (read::<chrono::NaiveDate>("3/2/27").unwrap_err(), "Enter a date, such as 2027-02-03."),
        (read::<time::Time>("25:00").unwrap_err(), "Enter a time, such as 09:30."),
        (read::<chrono::DateTime<chrono::Utc>>("2027-02-03T09:30").unwrap_err(), zoned),
        (read::<jiff::Timestamp>("2027-02-03T09:30").unwrap_err(), zoned),
        (read::<jiff::civil::Date>("").unwrap_err(), "This field is required."),
        (read::<NonZeroU8>("0").unwrap_err(), "Enter a number other than 0."),
        (read::<IpAddr>("1.2").unwrap_err(), invalid),
        (read::<time::Month>("Smarch").unwrap_err(), invalid),
        (read::<[u8; 2]>("1").unwrap_err(), invalid),
        (read::<Either>("x").unwrap_err(), invalid),
    ];
    for (message, expected) in cases {
        assert_eq!(message, expected);
    }
}

#[test]
fn the_applications_own_words_do() {
    #[derive(Clone, Debug, Deserialize)]
    #[serde(try_from = "String")]
    struct Email;

    impl TryFrom<String> for Email {
        type Error = &'static str;

        fn try_from(_: String) -> Result<Self, &'static str> {
            Err("needs an @")
        }
    }

    #[derive(Clone, Debug, Deserialize)]
    #[serde(try_from = "String")]
    struct Password;
    struct TooShort;

    impl fmt::Display for TooShort {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("too short")
        }
    }

    impl TryFrom<String> for Password {
        type Error = TooShort;

        fn try_from(text: String) -> Result<Self, TooShort> {
            if text.len() < 8 { Err(TooShort) } else { Ok(Self) }
        }
    }

    assert_eq!(read::<Email>("ann").unwrap_err(), "needs an @");
    assert_eq!(read::<Password>("09:30").unwrap_err(), "too short");
}
