//! What the visitor does while a request is in flight is not lost.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

use axum::Router;
use axum::routing::get;
use fantoccini::actions::{InputSource, MOUSE_BUTTON_LEFT, MouseActions, PointerAction};
use maud::{Markup, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Browser;

/// Holds each search until the test lets it through.
type Gate = Mutex<Receiver<()>>;

#[derive(Default, Serialize, Deserialize)]
struct Search {
    history: Vec<String>,
}

#[derive(Event, Deserialize)]
struct Find {
    query: String,
}

impl Widget<Gate> for Search {
    const KIND: &str = "search";

    fn setup(setup: &mut Setup<Self, Gate>) {
        setup.accept::<Find>();
        setup.on().bind(|find: &mut Find, cx| {
            cx.app().lock().unwrap().recv()?;
            cx.history.push(find.query.clone());
            cx.render();
            Ok(())
        });
    }

    fn view(&self, view: &View<'_, Gate>) -> Markup {
        let last = self.history.last();
        let field = html! { input name="query" value=[last.map(|query| query.to_uppercase())]; };
        html! {
            (view.form::<Find>().wrap(html! {
                // This search moves the field, so that its element cannot be kept.
                @if last.is_some_and(|query| query == "move") { div { (field) } } @else { (field) }
                button { "Find" }
            }))
            output { (self.history.join(",")) }
            textarea {}
            input type="checkbox";
            select { option { "a" } option { "b" } }
        }
    }
}

async fn search() -> (Browser, Sender<()>) {
    let (release, gate) = channel();
    let index = get(|visit: Visit<Gate>| visit.page("", Node::new("search", Search::default())));
    let app = Widgets::with_app(Mutex::new(gate))
        .register::<Search>()
        .into_router(Router::new().route("/", index));
    (Browser::open(app).await, release)
}

const FOCUS: &str =
    "(({ name, value, selectionStart }) => [name, value, selectionStart])(document.activeElement)";
const LEFT: char = '\u{e012}';

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn text_typed_during_a_request_stays_with_its_focus_and_caret() {
    let (browser, release) = search().await;
    for (sent, history) in [("apple", "apple"), ("move", "apple,move")] {
        browser.element("[name=query]").await.clear().await.unwrap();
        browser.type_in("[name=query]", &format!("{sent}\ndf{LEFT}")).await;
        browser.element("#search[aria-busy]").await;
        release.send(()).unwrap();
        browser.expect_text("output", history).await;
        assert_eq!(
            browser.eval(FOCUS).await,
            json!(["query", format!("{sent}df"), sent.len() + 1])
        );
    }
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn a_sent_field_takes_the_servers_value_and_unsent_edits_stay() {
    let (browser, release) = search().await;
    browser.type_in("textarea", "draft").await;
    browser.click("[type=checkbox]").await;
    browser.click("option + option").await;
    release.send(()).unwrap();
    browser.type_in("[name=query]", "apple\n").await;
    browser.expect_value("[name=query]", "APPLE").await;
    browser.expect_value("textarea", "draft").await;
    browser.expect_value("select", "b").await;
    browser.element("[type=checkbox]:checked").await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn a_click_that_spans_a_render_still_lands() {
    let (browser, release) = search().await;
    browser.type_in("[name=query]", "a\n").await;
    let (mouse, button) = (|| MouseActions::new("mouse".into()), MOUSE_BUTTON_LEFT);
    let element = browser.element("button").await;
    let press =
        mouse().then(PointerAction::MoveToElement { element, duration: None, x: 0.0, y: 0.0 });
    browser.perform_actions(press.then(PointerAction::Down { button })).await.unwrap();
    release.send(()).unwrap();
    browser.expect_text("output", "a").await;
    browser.perform_actions(mouse().then(PointerAction::Up { button })).await.unwrap();
    release.send(()).unwrap();
    browser.expect_text("output", "a,A").await;
}
