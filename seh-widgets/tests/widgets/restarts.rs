//! Stored pages outlive the code that wrote them.

use std::sync::{Arc, Mutex, OnceLock};

use axum::Router;
use axum::routing::get;
use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::store::{Edit, PageKey, Retention, Store, StoreError};
use serde::{Deserialize, Serialize};

use crate::client::{Answer, Visitor};
use crate::log::log;
use crate::probe::{Counter, Group, counter, group};

const VERSION_1: &str = include_str!("../fixtures/page-v1.json");
const WITH_RECEIPT: &str = include_str!("../fixtures/page-v1-receipt.json");
const TOPIC: Param<String> = Param::new("topic");

/// Holds one page, under every key.
#[derive(Default)]
pub(crate) struct Slot {
    pub(crate) state: Mutex<String>,
    pub(crate) full: OnceLock<()>,
}

impl Store for Slot {
    fn insert(&self, _: PageKey, state: Vec<u8>, _: Retention) -> Result<(), StoreError> {
        *self.state.lock().unwrap() = String::from_utf8(state)?;
        Ok(())
    }

    fn update(&self, key: PageKey, retention: Retention, edit: Edit<'_>) -> Result<(), StoreError> {
        let next = edit(self.state.lock().unwrap().as_bytes());
        match (next, self.full.get()) {
            (None, _) => Ok(()),
            (Some(next), None) => self.insert(key, next, retention),
            (Some(_), Some(())) => Err("the disk is full".into()),
        }
    }

    fn page_count(&self) -> Result<usize, StoreError> {
        Ok(1)
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Poll {
    title: String,
    votes: Vec<u8>,
}

#[derive(Event, Deserialize)]
struct Vote {
    stars: u8,
}

impl Widget for Poll {
    const KIND: &str = "poll";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Vote>();
        setup.on().bind(|vote: &mut Vote, cx| cx.votes.push(vote.stars));
    }

    fn mount(cx: &mut Context<Self>) -> seh::Result {
        cx.title = cx.param(TOPIC).unwrap_or_default();
        Ok(cx.add(counter("likes"))?)
    }

    fn view(&self, view: &View) -> Markup {
        let form = view.form::<Vote>().key(1);
        html! {
            h2 { (self.title) " " (format!("{:?}", self.votes)) }
            (form.wrap(html! { input name="stars" value=[form.value("stars")] title=[form.error("stars")]; }))
            (view.children())
        }
    }
}

/// The application that the fixtures are pages of.
pub(crate) fn app(store: impl Store) -> Router {
    let index = get(|visit: Visit| {
        let poll = Node::new("poll", Poll::default()).param(TOPIC, "Tea".into());
        visit.page("", group("root").child(poll).child(counter("visits")))
    });
    let widgets = Widgets::new().register::<Group>().register::<Poll>().register::<Counter>();
    widgets.store(store).into_router(Router::new().route("/", index))
}

struct Deployment {
    visitor: Visitor,
    slot: Arc<Slot>,
    page: Answer,
}

impl Deployment {
    async fn new() -> Self {
        let slot = Arc::new(Slot::default());
        let visitor = Visitor::of(app(slot.clone())).await;
        Self { page: visitor.get("/?tab=2").await, visitor, slot }
    }

    async fn finding(state: String) -> Self {
        let deployment = Self::new().await;
        *deployment.slot.state.lock().unwrap() = state;
        deployment
    }

    async fn send(&self, css: &str, form: &str) -> Answer {
        self.visitor.event(&self.page.url(css), form).await
    }
}

/// The fixture without its layout, and with one piece replaced.
fn altered(from: &str, to: &str) -> String {
    let compact = VERSION_1.lines().map(str::trim).collect::<String>().replace("\": ", "\":");
    assert!(compact.contains(from), "{compact}");
    compact.replace(from, to)
}

#[tokio::test]
async fn a_version_1_page_opens() {
    let deployment = Deployment::finding(VERSION_1.into()).await;
    let back = deployment.visitor.post(&deployment.page.url("#likes .up"), &[], "").await;
    assert!(back.header("location").starts_with("/?tab=2&"));
    let page = deployment.visitor.get(back.header("location")).await;
    assert_eq!(
        [page.text("h2"), page.text("#poll #likes output"), page.text("#visits output")],
        ["Tea [4]", "2", "0"]
    );
    assert_eq!(
        [page.attribute("input", "value"), page.attribute("input", "title")],
        ["many", "Enter a whole number."]
    );
}

#[tokio::test]
async fn pages_are_written_as_version_1_without_text_that_no_view_shows() {
    let deployment = Deployment::new().await;
    deployment.send("#poll form", "stars=4").await;
    deployment.send("#likes .up", "").await;
    deployment.send("#poll form", "stars=many&password=hunter2").await;
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(json(&deployment.slot.state.lock().unwrap()), json(VERSION_1));
}

#[tokio::test]
async fn a_stored_receipt_is_answered_again() {
    let deployment = Deployment::finding(WITH_RECEIPT.into()).await;
    let up = deployment.page.url("#visits .up");
    let again = deployment.visitor.numbered("k3j9.7", &up, "").await;
    assert_eq!((again.text("body"), again.cookies()), ("Saved".into(), vec!["seen=1; Path=/"]));
    assert_eq!(deployment.visitor.numbered("k3j9.8", &up, "").await.text("output"), "4");

    // Still one JSON object, which a server that knows no receipts can read.
    let stored = serde_json::from_str::<serde_json::Value>(&deployment.slot.state.lock().unwrap());
    assert_eq!(stored.unwrap()["receipt"]["event"]["number"], 8);
}

#[tokio::test]
async fn a_widget_whose_state_no_longer_fits_restarts_alone_and_is_logged() {
    log();
    let deployment = Deployment::finding(altered(r#""votes":[4]"#, r#""votes":"four""#)).await;
    let reply = deployment.send("#visits .up", "").await;
    assert_eq!(
        [reply.text("h2"), reply.text("#likes output"), reply.text("#visits output")],
        ["Tea []", "1", "1"]
    );
    assert!(log().contains("restarting the widget `poll`"), "{}", log());
    assert_eq!(
        deployment.send("#visits .up", "").await.json()["updates"].as_array().unwrap().len(),
        1
    );
}

#[tokio::test]
async fn a_widget_whose_kind_is_gone_is_dropped_with_its_children() {
    log();
    let deployment = Deployment::finding(altered(r#""kind":"poll""#, r#""kind":"survey""#)).await;
    let reply = deployment.send("#visits .up", "").await;
    assert!(reply.text("#root").starts_with('0') && !reply.body.contains("likes"), "{reply:?}");
    assert!(log().contains("its kind `survey` is gone"), "{}", log());
}

#[tokio::test]
async fn an_unreadable_page_reloads_and_is_left_as_it_is() {
    log();
    let newer = altered(r#""version":1"#, r#""version":2"#);
    let rootless = altered(r#""kind":"group""#, r#""kind":"gone""#);
    for state in [newer, rootless, r#"{"version":3}"#.into(), "garbage".into()] {
        let deployment = Deployment::finding(state.clone()).await;
        assert_eq!(deployment.send("#visits .up", "").await.status, 410);
        assert_eq!(*deployment.slot.state.lock().unwrap(), state);
    }
    assert!(log().contains("it has format version 3, and this server reads 1"), "{}", log());
}

#[tokio::test]
async fn an_event_that_cannot_be_stored_is_not_acknowledged() {
    let deployment = Deployment::new().await;
    deployment.slot.full.set(()).unwrap();
    assert_eq!(deployment.send("#visits .up", "").await.status, 500);
}
