//! Nothing typed is lost: to a background event, an expired page or a login.

use seh_widgets::Update;
use serde_json::json;

use super::Browser;
use super::canvas::canvas;
use super::ticket::{Gate, Office};

const FORM: &str = "['version', 'title', 'body'].map((id) => document.getElementById(id).value)";
const END: char = '\u{e010}';
/// The background events of these pages are topics and ticks.
const LIVE_PAGES: [&str; 2] = ["/", "/ticks"];

async fn edit(browser: &Browser) {
    browser.type_in("#title", &format!("{END} draft")).await;
}

async fn expect_message(browser: &Browser, words: &str) {
    let message = "document.querySelector('.seh-error')?.textContent.toLowerCase()";
    browser.expect(&format!("{message}.includes({words:?})"), true).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_background_reply_changes_no_edited_form_clears_no_error_and_takes_no_focus() {
    for path in LIVE_PAGES {
        let office = Office::open(path).await;
        let browser = &office.browser;
        edit(browser).await;
        browser.click("option + option").await;
        browser.click("#fault").await;
        browser.element(".seh-error").await;
        browser.click("#say").await;
        office.record().extras = vec![
            Update::reset_form(),
            Update::set_attribute("value", "set").select("#title"),
            Update::focus().select("#search"),
            Update::open_dialog(),
            Update::remove().select(".seh-error"),
        ];
        office.rename("Second").await;
        browser.expect_text("h2", "Second").await;
        assert_eq!(browser.eval(FORM).await, json!(["1", "First draft", "Body 1"]));
        browser.expect_value("select", "First").await;
        assert_eq!(browser.eval("document.activeElement.id").await, "say");
        browser.expect_texts(".seh-error", &["Something went wrong on the server."]).await;
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_version_stays_with_its_text_until_the_forms_own_submit_or_reset() {
    let office = Office::open("/").await;
    let browser = &office.browser;
    office.rename("Second").await;
    browser.expect(FORM, ["2", "Second", "Body 2"]).await;

    edit(browser).await;
    office.rename("Third").await;
    browser.expect_text("h2", "Third").await;
    browser.click("#render").await;
    browser.expect_idle().await;
    assert_eq!(browser.eval(FORM).await, json!(["2", "Second draft", "Body 3"]));
    browser.click("#save").await;
    browser.expect_text("small", "Conflict.").await;
    browser.expect(FORM, ["3", "Second draft", "Body 3"]).await;

    // Refused text is still unsent.
    office.rename("Fourth").await;
    browser.expect_text("h2", "Fourth").await;
    browser.expect_value("#version", "3").await;
    browser.click("#undo").await;
    browser.expect_value("#version", "4").await;
    browser.click("#save").await;
    browser.expect(FORM, ["5", "Second draft", "Body 5"]).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_background_event_never_leaves_a_page_with_unsent_edits_and_says_why() {
    let troubles: [(fn(&Office), _); 5] = [
        (|office| office.record().user = "bob", "expired"),
        (|office| office.record().gate = Gate::MiddlewareRedirects, "sign in"),
        (|office| office.record().gate = Gate::CheckRedirects, "sign in"),
        (|office| office.record().gate = Gate::CheckForbids, "not for you"),
        (|office| office.record().extras = vec![Update::redirect("/login")], "stays open"),
    ];
    for path in LIVE_PAGES {
        for (trouble, words) in troubles {
            let office = Office::open(path).await;
            edit(&office.browser).await;
            trouble(&office);
            office.rename("Second").await;
            expect_message(&office.browser, words).await;
            office.browser.expect_value("#title:focus", "First draft").await;
        }
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn the_echoed_text_of_a_live_search_holds_neither_a_hidden_field_nor_an_expired_page() {
    let office = Office::open("/ticks").await;
    office.browser.type_in("#search", "moth").await;
    office.browser.expect("location.search", "?q=moth").await;
    office.browser.expect_value("#found", "moth").await;
    office.record().user = "bob";
    office.browser.expect_text("b", "bob").await;
    office.browser.expect_value("#search", "moth").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_draft_outlives_its_expired_page_once_and_without_its_password() {
    let office = Office::open("/still").await;
    let browser = &office.browser;
    edit(browser).await;
    browser.click("#urgent").await;
    browser.type_in("#secret", "hunter2").await;
    office.rename("Second").await;
    office.expire().await;
    browser.type_in("#say", "hello\n").await;
    browser.expect_text("h2", "Second").await;
    expect_message(browser, "nothing was sent").await;
    assert_eq!(browser.eval(FORM).await, json!(["1", "First draft", "Body 2"]));
    let others = "[urgent.checked, secret.value, say.value, sessionStorage.length]";
    assert_eq!(browser.eval(others).await, json!([true, "", "hello", 0]));

    browser.click("#render").await;
    browser.click("#save").await;
    browser.expect_text("small", "Conflict.").await;
    browser.refresh().await.unwrap();
    assert_eq!(browser.eval(FORM).await, json!(["2", "Second", "Body 2"]));
    browser.expect_count(".seh-error", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_draft_waits_through_a_login_for_its_own_user() {
    for gate in [Gate::MiddlewareRedirects, Gate::CheckRedirects] {
        let office = Office::open("/still").await;
        let browser = &office.browser;
        edit(browser).await;
        browser.type_in("#secret", "hunter2").await;
        office.record().gate = gate;
        browser.click("#save").await;
        browser.expect_text("h1", "Sign in").await;
        browser.expect("JSON.stringify(sessionStorage).includes('hunter2')", false).await;

        office.record().gate = Gate::Open;
        for (user, title, messages) in
            [("bob", "First", 0), ("ann", "First draft", 1), ("ann", "First", 0)]
        {
            office.record().user = user;
            browser.goto("/still").await.unwrap();
            browser.expect_value("#title", title).await;
            browser.expect_count(".seh-error", messages).await;
        }
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_form_that_a_background_event_removes_returns_with_its_draft() {
    let office = Office::open("/").await;
    edit(&office.browser).await;
    office.rename("deleted").await;
    office.browser.expect_count("#title", 0).await;
    office.rename("Restored").await;
    office.browser.expect_text("h2", "Restored").await;
    office.browser.expect(FORM, ["1", "First draft", "Body 3"]).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn an_update_that_the_script_does_not_know_reloads_the_page_with_its_draft() {
    let office = Office::open("/still").await;
    let browser = &office.browser;
    edit(browser).await;
    let newer_server = "window.isOld = true, window.fetch = async () =>
        Response.json({ updates: [{ widget: 'ticket', change: { op: 'teleport' } }] }), 0";
    browser.eval(newer_server).await;
    browser.click("#render").await;
    browser.expect("window.isOld ?? false", false).await;
    browser.expect_value("#title", "First draft").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_draft_returns_to_its_own_row_and_holds_every_sort_of_control() {
    let row = |id| {
        format!(
            "<li id={id}><form><input name=text><input type=radio name=r value=1 checked>\
            <input type=radio name=r value=2><select multiple><option>a<option>b</select></form></li>"
        )
    };
    let browser = canvas("").await;
    browser.show(&format!("{}<textarea></textarea>", row("mine"))).await;
    browser.type_in("input", "typed").await;
    browser.type_in("textarea", "no form").await;
    for control in ["[value='2']", "option + option"] {
        browser.click(control).await;
    }
    let expire =
        "window.isOld = true, window.fetch = async () => new Response('', { status: 410 })";
    browser.eval(&format!("{expire}, void show('')")).await;
    browser.expect("!window.isOld && typeof show", "function").await;

    let values = "[...document.querySelectorAll('main :is([name=text], :checked, textarea)')]\
        .map((it) => it.value)";
    browser.show(&format!("{}<textarea></textarea>", row("other"))).await;
    assert_eq!(browser.eval(values).await, json!(["", "1", "no form"]));
    browser.show(&format!("{}{}", row("other"), row("mine"))).await;
    assert_eq!(browser.eval(values).await, json!(["", "1", "typed", "2", "b"]));
}
