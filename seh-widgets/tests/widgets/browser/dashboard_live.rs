//! The dashboard's search, validation, dialog and job, on a slow link.

use std::time::Duration;

use seh_widgets::Widgets;
use serde_json::json;

use super::Browser;
use super::network::{Fault, Network};
use crate::dashboard::router;

/// The first replies are the slowest, so requests that left together would come back reversed.
async fn slow_dashboard() -> (Browser, Network) {
    let network = Network::default();
    network.plan([900, 600, 300].map(|ms| Fault::Delay(Duration::from_millis(ms))));
    (Browser::open(network.before(router(Widgets::new()))).await, network)
}

/// Types in the page itself, where a busy machine delays the keys and the script's timer alike.
const TYPE_FAST: &str = "return (async (keys) => {
    for (const key of keys) {
        document.execCommand(key === '<' ? 'delete' : 'insertText', false, key);
        await new Promise((resolve) => setTimeout(resolve, 60));
    }
})(arguments[0])";

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_fast_typists_fourteen_keys_make_at_most_three_requests() {
    let network = Network::default();
    let browser = Browser::open(network.before(router(Widgets::new()))).await;
    let entries = browser.eval("history.length").await;
    browser.click("#search input").await;
    browser.execute(TYPE_FAST, vec!["phosf<phoo<rus".into()]).await.unwrap();
    browser.expect("[location.search, history.length]", json!(["?q=phosphorus", entries])).await;
    browser.expect_texts("#search strong", &["Phosphorus"]).await;
    assert!(network.posts().len() <= 3, "{:?}", network.posts());
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_slow_result_neither_undoes_later_typing_nor_outlasts_a_later_result() {
    let (browser, network) = slow_dashboard().await;
    for (posts, key) in [(1, "n"), (2, "e"), (3, "o")] {
        browser.type_in("#search input", key).await;
        network.expect_posts(posts).await;
    }
    browser.expect_idle().await;
    browser.expect_texts("#search strong", &["Neon"]).await;
    browser.expect_value("#search input:focus", "neo").await;
    browser.refresh().await.unwrap();
    browser.expect_value("#search input", "neo").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn the_signup_is_checked_as_it_is_typed_and_keeps_its_password() {
    let (browser, _) = slow_dashboard().await;
    browser.type_in("[name=username]", "admin").await;
    browser.expect_texts("#signup .error", &["That name is taken."]).await;
    browser.type_in("[name=password]", "long enough").await;
    browser.type_in("[name=username]", "2").await;
    browser.expect_count("#signup .error", 0).await;
    browser.expect_value("[name=password]", "long enough").await;
    browser.type_in("[name=username]", "3\n").await;
    browser.expect_text("#signup .panel", "Welcome, admin23.").await;
    browser.expect_value("[name=username]", "").await;
    browser.expect_value("[name=password]", "").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn the_dialog_works_while_the_job_runs() {
    const TITLE: &str = "dialog:modal [name=title]:focus";
    let (browser, _) = slow_dashboard().await;
    browser.click("#job button").await;
    browser.click("#project .edit").await;
    browser.type_in(TITLE, &format!("{}\n", "!".repeat(40))).await;
    browser.expect_text("dialog:modal .error", "Use 1 to 40 characters.").await;
    browser.click("#project .cancel").await;

    browser.click("#project .edit").await;
    browser.expect_value(TITLE, "Untitled").await;
    browser.type_in(TITLE, " 2").await;
    browser.expect_text("#job .result", "9592 below 100000").await;
    browser.type_in(TITLE, "\n").await;
    browser.expect_text("#project strong", "Untitled 2").await;
    browser.expect_count("dialog[open]", 0).await;
}
