//! Tests in a headless browser: Chromium, or Firefox if `SEH_TEST_BROWSER=firefox`.

mod bad_network;
mod board;
mod canvas;
mod converter;
mod dashboard;
mod dashboard_live;
mod delivery;
mod driver;
mod live;
mod morphing;
mod network;
mod own_scripts;
mod panel;
mod push;
mod refusals;
mod submits;
mod ticket;
mod ticks;
mod todomvc;
mod typing;
mod unsent;
mod updates;

use std::ops::Deref;
use std::time::{Duration, Instant};

use axum::routing::{MethodRouter, get};
use fantoccini::actions::{InputSource, MOUSE_BUTTON_LEFT, MouseActions, PointerAction};
use fantoccini::elements::Element;
use fantoccini::{Client, Locator};
use serde_json::{Value, json};

use self::driver::{Driver, Engine};
use crate::client::Visitor;

/// How long to wait for a page. Only a failing test waits it out, so it allows for a busy machine.
const PATIENCE: Duration = Duration::from_secs(90);

/// Waits for something on the server's side.
async fn until(what: &str, is_done: impl Fn() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !is_done() {
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

fn script(source: &'static str) -> MethodRouter {
    get(([("content-type", "text/javascript")], source))
}

struct Browser {
    /// `None` only while it is dropped.
    driver: Option<Driver>,
    origin: String,
}

impl Browser {
    async fn open(app: axum::Router) -> Self {
        Self::launch(&crate::client::serve(app).await, true).await
    }

    async fn launch(url: &str, javascript: bool) -> Self {
        let browser = Self { driver: Some(Driver::take(javascript).await), origin: url.to_owned() };
        browser.goto(url).await.unwrap();
        browser
    }

    async fn element(&self, css: &str) -> Element {
        self.wait()
            .at_most(PATIENCE)
            .every(Duration::from_millis(25))
            .for_element(Locator::Css(css))
            .await
            .unwrap_or_else(|error| panic!("{css}: {error}"))
    }

    async fn click(&self, css: &str) {
        self.element(css).await.click().await.unwrap();
    }

    async fn type_in(&self, css: &str, keys: &str) {
        // Firefox takes only WebDriver's own codes for Enter and Tab.
        let keys = keys.replace('\n', "\u{e007}").replace('\t', "\u{e004}");
        self.element(css).await.send_keys(&keys).await.unwrap();
    }

    async fn double_click(&self, css: &str) {
        let (element, button) = (self.element(css).await, MOUSE_BUTTON_LEFT);
        let reach = PointerAction::MoveToElement { element, duration: None, x: 0.0, y: 0.0 };
        let click = || [PointerAction::Down { button }, PointerAction::Up { button }];
        let mouse = MouseActions::new("mouse".into()).then(reach);
        let clicks = click().into_iter().chain(click()).fold(mouse, MouseActions::then);
        self.perform_actions(clicks).await.unwrap();
    }

    async fn eval(&self, expression: &str) -> Value {
        self.execute(&format!("return {expression}"), vec![]).await.unwrap()
    }

    /// Waits for a JavaScript expression to have a value.
    async fn expect(&self, expression: &str, expected: impl Into<Value>) {
        let (expected, deadline) = (expected.into(), Instant::now() + PATIENCE);
        loop {
            let found = self.execute(&format!("return {expression}"), vec![]).await;
            if found.as_ref().is_ok_and(|found| *found == expected) {
                return;
            }
            assert!(Instant::now() < deadline, "`{expression}` is {found:?}, not {expected}");
            tokio::time::sleep(Duration::from_millis(25)).await;
        }
    }

    async fn expect_text(&self, css: &str, text: &str) {
        self.expect(&format!("document.querySelector({css:?})?.textContent"), text).await;
    }

    async fn expect_value(&self, css: &str, value: &str) {
        self.expect(&format!("document.querySelector({css:?})?.value"), value).await;
    }

    async fn expect_count(&self, css: &str, count: usize) {
        self.expect(&format!("document.querySelectorAll({css:?}).length"), count).await;
    }

    /// The text of each match.
    async fn expect_texts(&self, css: &str, texts: &[&str]) {
        let all = format!("[...document.querySelectorAll({css:?})].map((it) => it.textContent)");
        self.expect(&all, texts).await;
    }

    /// Waits until the script has no event left to send, not counting ticks.
    async fn expect_idle(&self) {
        self.expect_count("[aria-busy]", 0).await;
    }

    /// The script's pause between two attempts ends when the browser says that it is online.
    async fn skip_pauses(&self) {
        self.eval("setInterval(() => dispatchEvent(new Event('online')), 10)").await;
    }

    /// Starts a word in the focused field, as an input method does.
    async fn compose(&self, text: &str) {
        let composition = json!({ "text": text, "selectionStart": 1, "selectionEnd": 1 });
        self.input_method("Input.imeSetComposition", composition, "compositionstart").await;
    }

    /// Ends the word as `text`.
    async fn commit(&self, text: &str) {
        self.input_method("Input.insertText", json!({ "text": text }), "compositionend").await;
    }

    /// Chromium's own input method can be driven. In Firefox, its events are imitated.
    async fn input_method(&self, command: &str, params: Value, event: &str) {
        if Engine::chosen() == Engine::Chromium {
            let driver = Visitor::new(&self.driver.as_ref().unwrap().url);
            let session = self.session_id().await.unwrap().unwrap();
            let url = format!("/session/{session}/goog/cdp/execute");
            let body = json!({ "cmd": command, "params": params }).to_string();
            assert_eq!(driver.post(&url, &[], body).await.status, 200);
        } else {
            let script = "const [text, type] = arguments, field = document.activeElement;
                const starts = type === 'compositionstart';
                const send = () => field.dispatchEvent(new CompositionEvent(type, { bubbles: true }));
                if (starts) send();
                field.setRangeText(text, field.selectionStart, field.selectionEnd, starts ? 'select' : 'end');
                field.dispatchEvent(new InputEvent('input', { bubbles: true, isComposing: true }));
                if (!starts) send();";
            self.execute(script, vec![params["text"].clone(), event.into()]).await.unwrap();
        }
    }
}

impl Deref for Browser {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.driver.as_ref().unwrap().client
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.driver.take().unwrap().give_back();
    }
}
