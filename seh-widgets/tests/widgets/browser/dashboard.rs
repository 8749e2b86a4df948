//! The example, as its visitors use it. It is served under `default-src 'self'`.

use std::time::Duration;

use axum::Router;
use axum::response::Html;
use axum::routing::get;
use seh_widgets::Widgets;
use seh_widgets::store::Retention;

use super::Browser;
use crate::client::serve;
use crate::dashboard::router;
use crate::probe::HOSTILE;

const CURRENT_TAB: &str = "#tabs [aria-current=true]";
const CURRENT_STEP: &str = "#wizard [aria-current=true]";

async fn dashboard() -> Browser {
    Browser::open(router(Widgets::new())).await
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn twenty_clicks_at_once_show_twenty() {
    let browser = dashboard().await;
    browser.eval("[...Array(20)].forEach(() => document.querySelector('.up').click())").await;
    browser.expect_text("output", "20").await;
    browser.click(".down").await;
    browser.expect_text("output", "19").await;
    browser.expect("[location.search, document.activeElement.className]", ["", "down"]).await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn the_form_sets_the_counter_unless_it_is_refused() {
    let browser = dashboard().await;
    browser.type_in("#set input", "42x\n").await;
    browser.expect_text("#set .error", "Enter a whole number.").await;
    browser.type_in("#set input", "\u{e003}000\n").await;
    browser.expect_text("#set .error", "The dashboard vetoes more than four digits.").await;
    browser.expect_text("output", "0").await;
    browser.type_in("#set input", "\u{e003}\n").await;
    browser.expect_text("output", "4200").await;
    browser.expect_value("#set input", "").await;
    browser.expect("document.querySelectorAll('.error').length", 0).await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn comments_are_validated_shown_as_text_and_deleted() {
    let browser = dashboard().await;
    browser.type_in("[name=text]", &format!("{HOSTILE}\n")).await;
    browser.expect_text("[name=author] + .error", "This cannot be empty.").await;
    browser.type_in("[name=author]", "Ann\n").await;
    browser.expect_text("#comment-1 p", HOSTILE).await;
    browser.expect_value("[name=text]", "").await;
    browser.click("#comment-1 button").await;
    browser.expect_text("#comments ul", "").await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn a_wizard_in_one_tab_leaves_the_other_untouched() {
    let browser = dashboard().await;
    let (first, second) =
        (browser.window().await.unwrap(), browser.new_window(true).await.unwrap().handle);
    browser.switch_to_window(second.clone()).await.unwrap();
    browser.goto(&browser.origin).await.unwrap();
    browser.type_in("#wizard input", "1 Quay\tOslo\n").await;
    browser.expect_text(CURRENT_STEP, "Review").await;

    browser.switch_to_window(first).await.unwrap();
    browser.expect_text(CURRENT_STEP, "Address").await;
    browser.type_in("#wizard input", "2 Hill\tBergen\n").await;
    browser.expect_text("#wizard .panel", "Ship to 2 Hill, Bergen?").await;

    browser.switch_to_window(second).await.unwrap();
    browser.click("#wizard .primary").await;
    browser.expect_text("#wizard .panel", "On its way to Oslo.").await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn back_reload_and_bookmarks_give_a_page_that_matches_the_url() {
    let browser = Browser::open(Router::new().fallback_service(router(Widgets::new()))).await;
    browser.click(".up").await;
    for (position, tab) in [(2, "Events"), (3, "Updates")] {
        browser.click(&format!("#tabs a:nth-child({position})")).await;
        browser.expect_text(CURRENT_TAB, tab).await;
    }
    let bookmark = browser.current_url().await.unwrap();
    assert_eq!(bookmark.query(), Some("tab=updates"));

    for tab in ["Events", "Widgets"] {
        browser.back().await.unwrap();
        browser.expect_text(CURRENT_TAB, tab).await;
    }
    browser.expect_text("output", "1").await;
    browser.forward().await.unwrap();
    browser.expect_text(CURRENT_TAB, "Events").await;
    browser.refresh().await.unwrap();
    browser.expect_text(CURRENT_TAB, "Events").await;
    browser.back().await.unwrap();
    browser.expect_text(CURRENT_TAB, "Widgets").await;

    let other = Browser::launch(bookmark.as_str(), true).await;
    other.expect_text(CURRENT_TAB, "Updates").await;
    other.expect_text("h1", "Seh widgets").await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn an_upload_that_is_too_large_shows_an_error_and_a_retry_works() {
    let directory = tempfile::tempdir().unwrap();
    let origin = serve(router(Widgets::new())).await;
    for javascript in [true, false] {
        let browser = Browser::launch(&origin, javascript).await;
        let upload = async |name, size| {
            let file = directory.path().join(name);
            std::fs::write(&file, vec![0; size]).unwrap();
            browser.type_in("#files input", file.to_str().unwrap()).await;
            browser.click("#files button").await;
        };
        upload("big.bin", 30 << 20).await;
        browser.expect_text("[role=alert]", "The upload is too large: the limit is 1 MiB.").await;
        if !javascript {
            browser.click("a").await;
        }
        upload("små \"x\".txt", 5).await;
        browser.expect_text("#files ul", "små \"x\".txt 5 bytes").await;
        browser.expect_value("#files input", "").await;
        browser.expect("document.querySelectorAll('[role=alert]').length", 0).await;
    }
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn an_expired_page_reloads_cleanly() {
    let browser =
        Browser::open(router(Widgets::new().retention(Retention::new(1, Duration::MAX)))).await;
    browser.click(".up").await;
    browser.expect_text("output", "1").await;
    crate::client::Visitor::new(&browser.origin).get("/").await;
    browser.click(".up").await;
    browser.expect_text("output", "0").await;
    browser.click(".up").await;
    browser.expect_text("output", "1").await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn a_form_on_another_origin_is_forbidden() {
    let browser = dashboard().await;
    let action = browser.eval("document.querySelector('.up').formAction").await;
    let form = maud::html! { form method="post" action=[action.as_str()] { button { "Win" } } };
    browser.goto(&serve(Router::new().route("/", get(Html(form.0)))).await).await.unwrap();
    browser.click("button").await;
    let status = "performance.getEntriesByType('navigation')[0].responseStatus";
    browser.expect(status, 403).await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn without_javascript_forms_buttons_and_bookmarks_work() {
    let browser = Browser::launch(&serve(router(Widgets::new())).await, false).await;
    browser.click("#tabs a:nth-child(2)").await;
    browser.expect_text(CURRENT_TAB, "Events").await;
    browser.expect("typeof window.seh", "undefined").await;
    browser.type_in("#set input", "4x\n").await;
    browser.expect_text("#set .error", "Enter a whole number.").await;
    browser.type_in("#set input", "\u{e010}\u{e003}\n").await;
    browser.expect_text("output", "4").await;
    browser.click(".up").await;
    browser.expect_text("output", "5").await;
    browser.refresh().await.unwrap();
    browser.expect_text("output", "5").await;
    browser.expect_text(CURRENT_TAB, "Events").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn the_focus_follows_the_wizards_steps_and_a_double_click_shows_no_error() {
    let browser = dashboard().await;
    browser.type_in("#wizard input", "1 Quay\tOslo\n").await;
    browser.expect_text("#wizard .panel:focus", "Ship to 1 Quay, Oslo?").await;
    browser.eval("[1, 2].forEach(() => document.querySelector('#wizard .primary').click())").await;
    browser.expect_text("#wizard .panel:focus", "On its way to Oslo.").await;
    browser.expect_count("[aria-busy], .seh-error", 0).await;
    browser.type_in("#wizard button", "\n").await;
    browser.expect_value("#wizard input:focus", "1 Quay").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_long_number_fits_a_phone_and_a_busy_card_shows_that() {
    let browser = dashboard().await;
    let phone = "Object.assign(document.body.appendChild(document.createElement('iframe')), { src: '/', width: 390 }), 0";
    browser.eval(phone).await;
    browser.enter_frame(0).await.unwrap();
    browser.type_in("#set input", "-9999\n").await;
    browser.expect_text("output", "-9999").await;
    let fits = "const lines = document.createRange(), root = document.documentElement;
        lines.selectNodeContents(document.querySelector('output'));
        return [lines.getClientRects().length, root.scrollWidth <= root.clientWidth]";
    assert_eq!(browser.execute(fits, vec![]).await.unwrap(), serde_json::json!([1, true]));
    browser
        .eval("window.fetch = () => new Promise(() => {}), document.querySelector('.up').click()")
        .await;
    browser.expect("getComputedStyle(document.querySelector('#counter')).opacity", "0.6").await;
}
