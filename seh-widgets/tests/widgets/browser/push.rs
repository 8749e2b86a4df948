//! Topics and the results of tasks reach every tab, and none is missed.

use super::network::Fault;
use super::ticket::Office;
use super::until;

const TITLES: &str =
    "Array.from(frames, (frame) => frame.document.querySelector('h2').textContent)";
const HIDE: &str =
    "(hidden) => (Object.defineProperty(document, 'hidden', { value: hidden, configurable: true }),
    document.dispatchEvent(new Event('visibilitychange')))";

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_page_opens_a_stream_only_while_it_has_a_topic() {
    let office = Office::open("/still").await;
    let browser = &office.browser;
    browser.click("#render").await;
    browser.expect_idle().await;
    assert_eq!(office.record().streams, 0);

    // This change comes between the render and the stream's start.
    let held = office.network.hold().await;
    browser.click("#listen").await;
    office.network.expect_replies(2).await;
    office.rename("Second").await;
    drop(held);
    browser.expect_text("h2", "Second").await;
}

/// Frames are all visible, and share the browser's six connections as tabs do. The host's name is
/// not a secure context, so the browser has what it would have on plain HTTP.
#[tokio::test]
#[ignore = "needs a browser"]
async fn eight_visible_pages_on_plain_http_hear_each_change_and_can_send_events() {
    let office = Office::open("/login").await;
    let browser = &office.browser;
    let origin = browser.origin.replace("127.0.0.1", super::driver::PLAIN_HOST);
    browser.goto(&format!("{origin}/eight")).await.unwrap();
    assert_eq!(browser.eval("isSecureContext").await, false);
    office.rename("Second").await;
    browser.expect(TITLES, ["Second"; 8]).await;

    // The page that opened the stream goes.
    browser.eval("document.querySelector('iframe').remove()").await;
    let form = "frames[6].document.forms[1]";
    browser.eval(&format!("{form}.elements.title.value = 'Third', {form}.requestSubmit()")).await;
    browser.expect(TITLES, ["Third"; 7]).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_second_tab_hears_a_change_and_goes_on_when_the_first_is_closed() {
    let office = Office::open("/").await;
    let browser = &office.browser;
    let (first, second) =
        (browser.window().await.unwrap(), browser.new_window(true).await.unwrap());
    browser.switch_to_window(second.handle.clone()).await.unwrap();
    browser.goto(&browser.origin).await.unwrap();
    browser.switch_to_window(first).await.unwrap();
    browser.type_in("#title", "\u{e010}!\n").await;
    browser.expect_text("h2", "First!").await;
    browser.close_window().await.unwrap();
    browser.switch_to_window(second.handle).await.unwrap();
    browser.expect_text("h2", "First!").await;
    office.rename("Second").await;
    browser.expect_text("h2", "Second").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn without_shared_workers_eight_pages_take_turns_and_all_hear_a_change() {
    let office = Office::open("/login").await;
    let frames = "<iframe src=/still></iframe>".repeat(8);
    office.browser.eval(&format!("document.body.innerHTML = {frames:?}")).await;
    office.browser.expect(TITLES, ["First"; 8]).await;
    let listen =
        "(frame) => (delete frame.SharedWorker, frame.document.querySelector('#listen').click())";
    office.browser.eval(&format!("Array.from(frames).forEach({listen})")).await;
    office.network.expect_replies(8).await;
    office.rename("Second").await;
    office.browser.expect(TITLES, ["Second"; 8]).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn no_change_is_missed_while_the_tab_is_hidden_or_the_network_is_down() {
    let office = Office::open("/").await;
    let browser = &office.browser;
    browser.eval(&format!("({HIDE})(true)")).await;
    office.record().refuses_streams = true;
    office.rename("While hidden").await;
    let before = office.record().streams;
    browser.eval(&format!("({HIDE})(false)")).await;
    until("the stream is tried twice", || office.record().streams >= before + 2).await;
    office.record().refuses_streams = false;
    browser.expect_text("h2", "While hidden").await;

    for (title, fault) in [("Not sent", Fault::Down), ("Not answered", Fault::LostReply)] {
        office.network.plan([fault; 2]);
        office.rename(title).await;
        browser.expect_text("h2", title).await;
    }
    browser.expect_count(".seh-error", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_burst_while_the_page_is_busy_is_sent_as_one_event_or_two() {
    let office = Office::open("/").await;
    let browser = &office.browser;
    office.rename("Listening").await;
    browser.expect_text("h2", "Listening").await;
    let (before, replies) = (office.record().refreshes, office.network.posts().len());
    let held = office.network.hold().await;
    browser.click("#render").await;
    office.network.expect_replies(replies + 1).await;
    for count in 1..=50 {
        office.rename(&format!("Change {count}")).await;
    }
    drop(held);
    browser.expect_text("h2", "Change 50").await;
    browser.click("#render").await;
    browser.expect_idle().await;
    assert!((1..=2).contains(&(office.record().refreshes - before)));
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_tasks_result_or_failure_arrives_while_the_page_stays_usable() {
    let office = Office::open("/still").await;
    let browser = &office.browser;
    for (button, result) in [("#report", "done"), ("#bad-report", "failed")] {
        browser.click(button).await;
        browser.expect_text("output", "running").await;
        browser.type_in("#search", "a").await;
        browser.click("#render").await;
        browser.expect_idle().await;
        office.network.plan([Fault::LostReply]);
        office.end_report();
        browser.expect_text("output", result).await;
    }
    browser.expect_count(".seh-error", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_listening_page_that_has_become_another_users_reloads() {
    let office = Office::open("/").await;
    office.browser.eval(&format!("({HIDE})(true)")).await;
    office.record().user = "bob";
    office.browser.eval(&format!("({HIDE})(false)")).await;
    office.browser.expect_text("b", "bob").await;
    office.rename("Second").await;
    office.browser.expect_text("h2", "Second").await;
}
