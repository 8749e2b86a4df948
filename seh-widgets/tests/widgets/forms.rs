//! Forms decode into events, or come back with errors and the typed text.

use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::testing::{Reply, TestPage};
use seh_widgets::{Error, Invalid, Upload};
use serde::{Deserialize, Serialize};

use crate::probe::HOSTILE;

#[derive(Debug, Default, PartialEq, Event, Serialize, Deserialize)]
struct Signup {
    name: String,
    age: u8,
    height: Option<f32>,
    news: bool,
    tags: Vec<u8>,
    address: Option<Address>,
    #[serde(default = "basic")]
    plan: Plan,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Address {
    city: String,
    zip: u32,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
enum Plan {
    #[default]
    Free,
    Basic,
}

fn basic() -> Plan {
    Plan::Basic
}

#[derive(Event, Deserialize)]
struct Attach {
    caption: String,
    cover: Upload,
    extra: Vec<Upload>,
}

#[derive(Default, Serialize, Deserialize)]
struct Desk {
    signup: Option<Signup>,
    notes: Vec<String>,
}

impl Widget for Desk {
    const KIND: &str = "desk";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Signup>();
        setup.on().bind(|signup: &mut Signup, cx| {
            if signup.name == "root" {
                cx.reject("name", "That name is taken.");
            }
        });
        setup.on().finish(|signup: &mut Signup, cx| cx.signup = Some(std::mem::take(signup)));
        setup.on().bind(|invalid: &mut Invalid<Signup>, cx| {
            if invalid.value("age") == Some("old") {
                cx.notes.push(invalid.errors()[0].to_string());
                cx.reject("age", "In years, please.");
            }
        });

        setup.accept::<Attach>();
        setup.on().bind(|attach: &mut Attach, cx| {
            for file in std::iter::once(&attach.cover).chain(&attach.extra) {
                cx.notes.push(format!(
                    "{} {} {:?}",
                    attach.caption,
                    file.file_name(),
                    file.bytes()
                ));
            }
        });
    }

    fn view(&self, view: &View) -> Markup {
        let row = |key: &str| {
            let form = view.form::<Signup>().key(key);
            form.wrap(html! {
                input name="name" value=(form.value("name").unwrap_or("Ann"));
                input name="age" value=(form.value("age").unwrap_or("30"));
                @for error in form.errors() { small { (error) } }
            })
        };
        html! {
            div.first { (row("1")) }
            div.second { (row(HOSTILE)) }
            div.files { (view.form::<Attach>().wrap(html! { input type="file" name="cover"; })) }
        }
    }
}

fn desk() -> TestPage {
    TestPage::new(Node::new("desk", Desk::default())).unwrap()
}

fn errors(reply: &Reply) -> Vec<String> {
    reply.errors().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn decoded(typed: &[(&str, &str)]) -> Signup {
    let mut page = desk();
    assert_eq!(page.submit("form", typed).unwrap().errors(), []);
    let signup = &page.find::<Desk>("desk").unwrap().signup;
    serde_json::from_value(serde_json::to_value(signup).unwrap()).unwrap()
}

fn refused(typed: &[(&str, &str)]) -> Vec<String> {
    let mut page = desk();
    let reply = page.submit("form", typed).unwrap();
    assert!(reply.is_aborted() && page.find::<Desk>("desk").unwrap().signup.is_none());
    errors(&reply)
}

#[test]
fn fields_decode_as_browsers_write_them() {
    let plain = Signup { name: "Ann".into(), age: 30, plan: Plan::Basic, ..Signup::default() };
    assert_eq!(decoded(&[]), plain, "unticked boxes and empty selections are left out");
    let blanks = [("height", " "), ("address[city]", ""), ("address[zip]", ""), ("unknown", "x")];
    assert_eq!(decoded(&blanks), plain);

    let full = decoded(&[
        ("name", " two\r\nlines "),
        ("age", " +7\u{a0}"),
        ("height", "1.5"),
        ("news", "0"),
        ("news", "on"),
        ("tags[]", "2"),
        ("tags[]", "1"),
        ("address[zip]", "0150"),
        ("address[city]", "Tromsø"),
        ("plan", "Free"),
    ]);
    let expected = Signup {
        name: " two\nlines ".into(),
        age: 7,
        height: Some(1.5),
        news: true,
        tags: vec![2, 1],
        address: Some(Address { city: "Tromsø".into(), zip: 150 }),
        plan: Plan::Free,
    };
    assert_eq!(full, expected);
}

#[test]
fn lists_may_be_repeated_or_indexed_with_gaps() {
    assert_eq!(decoded(&[("tags", "4")]).tags, [4]);
    assert_eq!(decoded(&[("tags", "4"), ("tags", "5")]).tags, [4, 5]);
    assert_eq!(
        decoded(&[("tags[10]", "3"), ("tags[4000000000]", "4"), ("tags[9]", "2")]).tags,
        [2, 3, 4]
    );
}

#[test]
fn every_bad_field_is_reported_at_once() {
    let typed = [
        ("age", "300"),
        ("height", "NaN"),
        ("news", "maybe"),
        ("tags[0]", "1"),
        ("tags[1]", "x"),
        ("address[zip]", "1,5"),
        ("plan", "Gold"),
    ];
    let mut found = refused(&typed);
    found.sort();
    let expected = [
        "address[city]: This field is required.",
        "address[zip]: Enter a whole number.",
        "age: Enter a number from 0 to 255.",
        "height: Enter a number, such as 1.5.",
        "news: Choose yes or no.",
        "plan: Choose one of the options.",
        "tags[1]: Enter a whole number.",
    ];
    assert_eq!(found, expected);
    assert_eq!(refused(&[("age", "-1")]), ["age: Enter a number from 0 to 255."]);
    assert_eq!(refused(&[("age", "")]), ["age: Enter a whole number."]);
}

#[test]
fn a_refused_form_keeps_its_text_until_it_is_sent_again() {
    let mut page = desk();
    let reply = page.submit(".second form", &[("name", HOSTILE), ("age", "3O")]).unwrap();
    let values = |inputs: Vec<seh_widgets::testing::Element>| {
        Vec::from_iter(
            inputs.iter().filter_map(|input| input.attribute("value").map(str::to_owned)),
        )
    };
    assert_eq!(values(reply.select("input")), ["Ann", "30", HOSTILE, "3O"]);

    page.submit(".first form", &[]).unwrap();
    assert_eq!(page.text(".second small"), "age: Enter a whole number.");

    let reply = page.submit(".second form", &[("age", "31")]).unwrap();
    assert_eq!(page.find::<Desk>("desk").unwrap().signup.as_ref().unwrap().name, HOSTILE);
    assert_eq!((reply.select("form").len(), reply.select("small").len()), (3, 0));
}

#[test]
fn a_handler_refuses_a_field_or_rewords_its_error() {
    assert_eq!(refused(&[("name", "root")]), ["name: That name is taken."]);

    let mut page = desk();
    assert_eq!(
        errors(&page.submit("form", &[("age", "old")]).unwrap()),
        ["age: In years, please."]
    );
    assert_eq!(page.find::<Desk>("desk").unwrap().notes, ["age: Enter a whole number."]);
}

#[test]
fn names_that_do_not_nest_are_a_bad_request() {
    for typed in [&[("a[b", "1")][..], &[("a[]", "1"), ("a[b]", "2")], &[("a[b]c", "1")]] {
        let result = desk().submit("form", typed);
        assert!(matches!(result, Err(Error::Malformed(_))), "{typed:?}: {result:?}");
    }
}

#[test]
fn no_field_name_causes_a_panic() {
    let pieces = ["", "[", "]", "tags", "0", "="];
    let mut page = desk();
    for number in 0..pieces.len().pow(4) {
        let name = String::from_iter(
            (0..4).map(|at| pieces[number / pieces.len().pow(at) % pieces.len()]),
        );
        let result = page.submit("form", &[(&name, "1"), ("tags", "2")]);
        assert!(matches!(result, Ok(_) | Err(Error::Malformed(_))), "{name}: {result:?}");
    }
}

#[test]
fn uploads_decode_like_other_fields() {
    let mut page = desk();
    assert_eq!(page.select("form[enctype='multipart/form-data']").len(), 1);
    let file = |name, byte| Upload::new(name, "image/png", vec![byte]);

    let reply =
        page.submit_with_files(".files form", &[("cover", "a.png")], &[("caption", file("a", 0))]);
    assert_eq!(
        errors(&reply.unwrap()),
        ["caption: Enter text, not a file.", "cover: Choose a file."]
    );

    let files = [
        ("cover", file("C:\\up\\a.png", 1)),
        ("extra", file("../b\0", 2)),
        ("extra", file("..", 255)),
    ];
    page.submit_with_files(".files form", &[("caption", "Hi")], &files).unwrap();
    assert_eq!(page.find::<Desk>("desk").unwrap().notes, ["Hi a.png [1]", "Hi b [2]", "Hi  [255]"]);
}

#[test]
fn a_form_that_is_refused_as_a_whole_keeps_its_text() {
    #[derive(Default, Serialize, Deserialize)]
    struct Closed;
    #[derive(Event, Deserialize)]
    struct Knock;
    impl Widget for Closed {
        const KIND: &str = "closed";

        fn setup(setup: &mut Setup<Self>) {
            setup.accept::<Knock>();
            setup.on().bind(|_: &mut Knock, cx| cx.reject("", "We are closed."));
        }

        fn view(&self, view: &View) -> Markup {
            let form = view.form::<Knock>();
            form.wrap(html! { input name="who" value=[form.value("who")] title=[form.error("")]; })
        }
    }

    let mut page = TestPage::new(Node::new("closed", Closed)).unwrap();
    assert!(page.submit("form", &[("who", "Ann")]).unwrap().is_aborted());
    let input = &page.select("input")[0];
    assert_eq!(
        input.attribute("value").zip(input.attribute("title")),
        Some(("Ann", "We are closed."))
    );
}
