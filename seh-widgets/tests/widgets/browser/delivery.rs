//! On a failing network an event runs once, and the visitor sees its result or a message.

use super::network::{ATTEMPTS, Fault};
use super::submits::shop;

const GAVE_UP: &str = "The server cannot be reached. Please try again.";

#[tokio::test]
#[ignore = "needs a browser"]
async fn an_event_whose_reply_is_lost_runs_once_and_shows_its_result() {
    let (browser, network) = shop().await;
    browser.skip_pauses().await;
    network.plan([Fault::Down, Fault::CutReply, Fault::LostReply]);
    browser.type_in("input", "jam\n").await;
    browser.click(".tea").await;
    browser.expect_text("output", "jam,tea").await;
    browser.expect_value("input", "").await;
    browser.expect_count(".seh-error", 0).await;
    assert_eq!(network.posts().len(), 5);
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_request_that_hangs_shows_a_message_and_a_click_then_does_not_repeat_it() {
    let (browser, network) = shop().await;
    network.plan([Fault::Hang]);
    let held = network.hold().await;
    browser.click(".tea").await;
    browser.expect_text(".seh-error", "The server has not answered. Trying again…").await;
    browser.click(".tea").await;
    drop(held);
    browser.expect_idle().await;
    browser.expect_text("output", "tea").await;
    browser.expect_count(".seh-error", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn trying_again_after_the_script_gave_up_runs_the_event_once() {
    let (browser, network) = shop().await;
    browser.skip_pauses().await;
    for (fault, orders) in [(Fault::LostReply, "jam"), (Fault::Down, "jam,jam")] {
        network.plan([fault; ATTEMPTS]);
        browser.type_in("input", "jam\n").await;
        browser.expect_text(".seh-error", GAVE_UP).await;
        browser.click(".order").await;
        browser.expect_idle().await;
        browser.expect_text("output", orders).await;
        browser.expect_value("input", "").await;
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn after_the_visitor_moves_on_an_unanswered_event_shows_its_result_or_never_runs() {
    let (browser, network) = shop().await;
    browser.skip_pauses().await;
    for (fault, orders, left) in
        [(Fault::LostReply, "jam,tea", ""), (Fault::Down, "jam,tea,tea", "jam")]
    {
        network.plan([fault; ATTEMPTS]);
        browser.type_in("input", "jam\n").await;
        browser.expect_text(".seh-error", GAVE_UP).await;
        browser.click(".tea").await;
        browser.expect_text("output", orders).await;
        browser.expect_value("input", left).await;
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn only_the_visitor_repeats_an_event_that_could_not_be_saved() {
    let (browser, network) = shop().await;
    network.plan([Fault::FalseAlarm]);
    browser.click(".tea").await;
    browser.expect_text("output", "tea").await;
    browser.expect_count(".seh-error", 0).await;

    network.plan([Fault::FullDisk]);
    browser.click(".tea").await;
    browser.expect_text(".seh-error", "Not saved.").await;
    assert_eq!(network.posts(), ["Order ", "skip ", "Order ", "skip "]);
    browser.click(".tea").await;
    browser.expect_text("output", "tea,tea").await;
}
