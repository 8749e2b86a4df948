//! Forms that answer to typing or clear themselves, and elements that send events of their own.

use std::time::Duration;

use axum::Router;
use axum::routing::get;
use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::{Key, Upload};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Browser;
use super::network::Network;

const BACKSPACE: char = '\u{e003}';
const END: char = '\u{e010}';
const ESCAPE: char = '\u{e00c}';
const NOTE: Param<String> = Param::new("note");

#[derive(Default, Serialize, Deserialize)]
struct Desk {
    metres: f64,
    notes: Vec<String>,
}

#[derive(Event, Deserialize)]
struct Convert {
    metres: Option<f64>,
    halves: Option<f64>,
}

#[derive(Event, Deserialize)]
struct Join {
    name: String,
    email: String,
    #[serde(rename = "photo")]
    _photo: Option<Upload>,
}

#[derive(Event, Default, Serialize, Deserialize)]
struct Note {
    text: String,
}

#[derive(Event, Serialize, Deserialize)]
enum Ask {
    Open,
    Close,
    Reset,
    Remember,
}

impl Widget for Desk {
    const KIND: &str = "desk";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Convert>();
        setup.on().bind(|convert: &mut Convert, cx| {
            let from_halves = cx.changed_field() == Some("halves");
            let metres =
                if from_halves { convert.halves.map(|it| it / 2.0) } else { convert.metres };
            cx.metres = metres.unwrap_or(cx.metres);
            cx.render();
        });
        setup.accept::<Join>();
        setup.on().bind(|join: &mut Join, cx| {
            for (field, text) in [("name", &join.name), ("email", &join.email)] {
                if text.len() < 2 {
                    cx.reject(field, format!("short {field}"));
                }
            }
            cx.render();
        });
        setup.accept::<Note>();
        setup.on().bind(|note: &mut Note, cx| {
            if note.text == "bad" {
                return cx.reject("text", "Not that.");
            }
            cx.notes.push(note.text.clone());
            cx.render();
        });
        setup.accept::<Ask>();
        setup.on().bind(|ask: &mut Ask, cx| match ask {
            Ask::Open => {
                cx.update(Update::open_dialog());
                cx.render();
                cx.update(Update::focus().select("#second"));
            }
            Ask::Close => cx.update(Update::close_dialog()),
            Ask::Reset => cx.update(Update::reset_form().select("#join")),
            Ask::Remember => {
                cx.replace_url_param(NOTE, "a&b".into());
                cx.set_cookie(seh_widgets::cookie::Cookie::build(("user", "ann")).http_only(false));
            }
        });
    }

    fn view(&self, view: &View) -> Markup {
        let convert = view.form::<Convert>().on_input::<Convert>().debounce(Duration::ZERO);
        let join = view.form::<Join>().on_input::<Join>().debounce(Duration::ZERO);
        let patient = view.form::<Note>().key("patient").on_input::<Note>();
        let quick = view.form::<Note>().key("quick").clear_on_submit();
        let note = |text: &str| Note { text: text.into() };
        let ask = |ask, id| view.button(&ask, id).attribute("id", id);
        html! {
            output { (self.notes.join(",")) }
            (convert.wrap(html! {
                input name="metres" type="number" step="any" value=(self.metres);
                input name="halves" value=(self.metres * 2.0);
            }))
            (join.clone().attribute("id", "join").wrap(html! {
                input name="name"; input name="email"; input name="secret" type="password";
                input name="photo" type="file";
                @for field in ["name", "email"] {
                    @if let Some(error) = join.error(field) { small { (error) } }
                }
            }))
            (patient.debounce(Duration::from_secs(3600)).wrap(html! { input #patient name="text"; }))
            (view.form::<Note>().key("pick").on_change::<Note>().wrap(html! {
                select #pick name="text" { option { "one" } option { "two" } }
            }))
            (quick.wrap(html! {
                input #quick name="text" value=[quick.value("text")];
                input #count name="count" value="1";
                small { (quick.error("text").unwrap_or_default()) }
                button { "Add" }
            }))
            (view.element(html! { input #keys name="text"; })
                .on_blur(&note("")).on_key(Key::Enter, &note("")))
            (view.element(html! { div { input #inner; button #plain type="button" { "Plain" } } })
                .on_key(Key::Char('k'), &note("k")).on_key(Key::Escape, &note("escape")))
            (view.element(html! { p { "Twice" } }).on_double_click(&note("twice")))
            (view.element(html! { input #refused type="checkbox"; }).on_change(&note("ticked")))
            (ask(Ask::Open, "open")) (ask(Ask::Reset, "reset")) (ask(Ask::Remember, "remember"))
            dialog { input; input #second value="ab"; (ask(Ask::Close, "close")) }
        }
    }
}

async fn desk() -> (Browser, Network) {
    let index = get(|visit: Visit| visit.page("", Node::new("desk", Desk::default())));
    let app = Widgets::new().register::<Desk>().into_router(Router::new().route("/", index));
    let network = Network::default();
    (Browser::open(network.before(app)).await, network)
}

/// Types one key, and waits for the reply to its live event.
async fn type_slowly(browser: &Browser, network: &Network, css: &str, keys: &str) {
    for key in keys.chars() {
        let before = network.posts().len();
        browser.type_in(css, &key.to_string()).await;
        network.expect_posts(before + 1).await;
        browser.expect_idle().await;
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_live_reply_fills_the_other_field_and_never_the_one_being_typed_in() {
    let (browser, network) = desk().await;
    browser.type_in("[name=metres]", &END.to_string()).await;
    type_slowly(&browser, &network, "[name=metres]", &format!("{BACKSPACE}1")).await;
    // Whether "1." is an edit of a number depends on the browser, so a render is forced after it.
    browser.type_in("[name=metres]", ".").await;
    browser.eval("document.querySelector('#refused').click()").await;
    browser.expect_text("output", "ticked").await;
    type_slowly(&browser, &network, "[name=metres]", "5").await;
    browser.expect_value("[name=metres]", "1.5").await;
    browser.expect_value("[name=halves]", "3").await;

    type_slowly(&browser, &network, "[name=halves]", ".50").await;
    browser.expect_value("[name=halves]", "3.50").await;
    browser.expect_value("[name=metres]", "1.75").await;

    let held = network.hold().await;
    browser.type_in("[name=metres]", &format!("{END}5\t")).await;
    drop(held);
    browser.expect_value("[name=halves]:focus", "3.51").await;
    browser.expect("document.activeElement.selectionStart", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn only_the_newest_waiting_live_event_is_sent() {
    let (browser, network) = desk().await;
    let held = network.hold().await;
    browser.type_in("[name=halves]", "1").await;
    network.expect_posts(1).await;
    for key in ["2", "3", "4"] {
        browser.type_in("[name=halves]", key).await;
        browser.eval("new Promise((resolve) => setTimeout(resolve))").await;
    }
    drop(held);
    browser.expect_value("[name=metres]", "617").await;
    assert_eq!(network.posts().len(), 2);
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_pause_in_a_composition_sends_the_live_event_and_its_reply_leaves_the_word_alone() {
    let (browser, _) = desk().await;
    browser.type_in("[name=halves]", &END.to_string()).await;
    browser.compose("8").await;
    browser.expect_value("[name=metres]", "4").await;
    browser.commit("60").await;
    browser.expect_value("[name=metres]", "30").await;
    browser.expect_value("[name=halves]", "060").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn typing_waits_for_a_pause_or_for_the_next_event() {
    let (browser, _) = desk().await;
    browser.type_in("#patient", "fourteen keys.").await;
    browser.click("#pick option + option").await;
    browser.expect_text("output", "fourteen keys.,two").await;
    browser.expect_value("#patient", "fourteen keys.").await;
    browser.expect_value("#pick", "two").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn live_validation_names_only_touched_fields_and_keeps_passwords_and_files() {
    let (browser, network) = desk().await;
    let mut photo = tempfile::NamedTempFile::new().unwrap();
    std::io::Write::write_all(&mut photo, b"pixels").unwrap();
    browser.type_in("[name=photo]", photo.path().to_str().unwrap()).await;
    browser.type_in("[name=secret]", "pw").await;
    browser.type_in("[name=name]", "a").await;
    browser.expect_texts("#join small", &["short name"]).await;
    browser.type_in("[name=name]", "b").await;
    browser.type_in("[name=email]", "c").await;
    browser.expect_texts("#join small", &["short email"]).await;
    let values =
        "[...document.querySelectorAll('#join input')].map((it) => it.files?.length ?? it.value)";
    assert_eq!(browser.eval(values).await, json!(["ab", "c", "pw", 1]));
    assert!(!network.posts().concat().contains("pixels"));

    browser.click("#reset").await;
    browser.expect(values, json!(["", "", "", 0])).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_form_that_clears_takes_the_next_entry_at_once_and_gets_refused_text_back() {
    let (browser, network) = desk().await;
    let held = network.hold().await;
    browser.type_in("#quick", "milk\n\neggs\neggs\nte").await;
    browser.expect_value("#count", "1").await;
    drop(held);
    browser.expect_text("output", "milk,eggs,eggs").await;
    browser.expect_value("#quick", "te").await;

    browser.type_in("#quick", "a\nbad\n").await;
    browser.expect_text("#count + small", "Not that.").await;
    browser.expect_value("#quick", "bad").await;

    // Refused text waits while the field is in use.
    let held = network.hold().await;
    browser.type_in("#quick", "\njam").await;
    drop(held);
    browser.expect_idle().await;
    browser.expect_value("#quick", "jam").await;
    browser.type_in("#quick", "\n").await;
    browser.expect_text("output", "milk,eggs,eggs,tea,jam").await;
    browser.expect_value("#quick", "bad").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn elements_send_on_keys_blur_double_click_and_change() {
    let (browser, _) = desk().await;
    browser.type_in("#keys", "entered\n").await;
    browser.expect_value("#keys", "").await;
    browser.type_in("#keys", "left").await;
    browser.type_in("#inner", &format!("k{ESCAPE}")).await;
    browser.type_in("#plain", "jk").await;
    browser.double_click("p").await;
    browser.click("#refused").await;
    browser.expect_text("output", "entered,left,escape,k,twice,ticked").await;
    browser.expect_value("#keys", "left").await;
    browser.expect_value("#inner", "k").await;
    browser.expect_count("#refused:checked", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn updates_open_focus_close_replace_the_url_and_set_a_cookie() {
    let (browser, _) = desk().await;
    browser.click("#open").await;
    browser.element("dialog:modal #second:focus").await;
    assert_eq!(browser.eval("document.activeElement.selectionStart").await, 2);
    browser.click("#close").await;
    browser.expect_count("dialog[open]", 0).await;

    let entries = browser.eval("history.length").await;
    browser.click("#remember").await;
    let state = "[location.search, history.length, document.cookie]";
    browser.expect(state, json!(["?note=a%26b", entries, "user=ann"])).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn the_next_key_continues_the_refused_text_of_a_form_that_clears() {
    let (browser, _) = desk().await;
    browser.type_in("#quick", "bad\n").await;
    browser.expect_text("#count + small", "Not that.").await;
    browser.eval("document.execCommand('insertText', false, 'ge')").await;
    browser.expect_value("#quick", "badge").await;
}
