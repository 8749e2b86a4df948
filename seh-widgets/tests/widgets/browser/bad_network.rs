//! On a slow or failing network, the page tells the truth and loses none of the visitor's actions.

use serde_json::json;

use super::Browser;
use super::network::{ATTEMPTS, Fault};
use super::panel::panel;

const TICKS: &str = "[...document.querySelectorAll('li input')].map((box) => box.checked)";
const GAVE_UP: &str = "The server cannot be reached. Please try again.";
const RETRYING: &str = "The server cannot be reached. Trying again…";
/// More than the script sends in a test's time.
const OUTAGE: [Fault; 1000] = [Fault::Down; 1000];

async fn retype(browser: &Browser, css: &str, keys: &str) {
    browser.element(css).await.clear().await.unwrap();
    browser.type_in(css, keys).await;
}

async fn expect_seen_and_announced(browser: &Browser, message: &str) {
    let check = "[...document.querySelectorAll('.seh-error[role=alert]')].map((note) => {
        const { x, y, width, height } = note.getBoundingClientRect();
        const isSeen = document.elementFromPoint(x + width / 2, y + height / 2) === note;
        return isSeen && !note.closest('[aria-busy]') && note.textContent;
    })";
    browser.expect(check, [message]).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn an_action_is_a_repeat_only_if_nothing_came_between() {
    let (browser, network, _) = panel().await;
    network.plan(OUTAGE);
    browser.type_in("#set", "5\n").await;
    browser.expect_text(".seh-error", RETRYING).await;
    let submit = |text| format!("set.value = {text}, set.form.requestSubmit()");
    let actions = [submit(5), submit(7), submit(5), "a.click()".into(), submit(5)];
    browser.eval(&actions.join(", ")).await;
    network.plan([]);
    browser.skip_pauses().await;
    browser.expect_text("output", "5,7,5,a,5").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_pick_whose_event_fails_for_good_shows_the_servers_value() {
    let (browser, network, _) = panel().await;
    browser.skip_pauses().await;
    browser.click("option:nth-child(2)").await;
    network.expect_posts(1).await;
    browser.expect_idle().await;
    for control in ["li input", "#alerts", "option:nth-child(3)"] {
        network.plan([Fault::Down; ATTEMPTS]);
        browser.click(control).await;
        browser.expect_text(".seh-error", GAVE_UP).await;
        browser.expect_count("input:checked", 0).await;
        browser.expect_value("select", "M").await;
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_tick_that_was_undone_comes_back_if_it_turns_out_to_have_run() {
    let (browser, network, shared) = panel().await;
    browser.skip_pauses().await;
    network.plan([Fault::LostReply; ATTEMPTS]);
    browser.click("li input").await;
    browser.expect_text(".seh-error", GAVE_UP).await;
    browser.click("#a").await;
    browser.expect_text("output", "x=true,a").await;
    browser.expect(TICKS, [true, false, false]).await;

    shared.lock().rows[0].1 = false;
    browser.click("#b").await;
    browser.expect(TICKS, [false, false, false]).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn back_does_not_restore_the_ticks_of_a_list_that_has_changed() {
    let (browser, network, shared) = panel().await;
    // A page with this listener is loaded anew by Back.
    browser.eval("addEventListener('unload', () => {}), navigator.locks.request('a', () => new Promise(() => {})), 0").await;
    browser.click("li input").await;
    browser.expect_text("output", "x=true").await;
    browser.click("a").await;
    browser.element("h1").await;
    shared.lock().rows.rotate_left(1);
    browser.back().await.unwrap();
    browser.expect_texts("li button", &["y", "z", "x"]).await;
    browser.eval("new Promise((resolve) => setTimeout(resolve, 300))").await;
    browser.expect(TICKS, [false, false, true]).await;
    assert_eq!(network.posts().len(), 1);
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_message_is_seen_and_announced_while_its_widget_is_off_screen() {
    let (browser, network, _) = panel().await;
    browser.eval("scrollTo(0, 2000), fault.click()").await;
    expect_seen_and_announced(&browser, "Something went wrong on the server.").await;
    network.plan(OUTAGE);
    browser.eval("a.click()").await;
    expect_seen_and_announced(&browser, RETRYING).await;
    assert!(browser.eval("scrollY").await.as_f64().unwrap() > 1500.0);
    network.plan([]);
    browser.skip_pauses().await;
    browser.expect_count(".seh-error, [aria-busy]", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_message_outlives_its_dialog_and_says_that_the_event_is_still_tried() {
    let (browser, network, _) = panel().await;
    browser.click("#edit").await;
    browser.element("dialog:modal").await;
    network.plan(OUTAGE);
    browser.type_in("dialog input", "\n").await;
    browser.expect_text("dialog .seh-error", RETRYING).await;
    browser.eval("document.querySelector('dialog').close()").await;
    expect_seen_and_announced(&browser, RETRYING).await;
    browser.skip_pauses().await;
    expect_seen_and_announced(&browser, GAVE_UP).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_form_whose_lost_submit_turns_out_to_have_run_is_as_after_any_accepted_one() {
    let (browser, network, _) = panel().await;
    browser.skip_pauses().await;
    for (field, log) in [("#add", "milk,a"), ("#set", "milk,a,milk,a")] {
        network.plan([Fault::LostReply; ATTEMPTS]);
        browser.type_in(field, "milk\n").await;
        browser.expect_text(".seh-error", GAVE_UP).await;
        browser.expect_value(field, "milk").await;
        browser.click("#a").await;
        browser.expect_text("output", log).await;
        browser.expect_value(field, "").await;
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn back_wins_over_a_reply_that_sets_a_url_parameter() {
    let state = "[location.search, document.querySelector('b').textContent]";
    let (browser, network, _) = panel().await;
    browser.click("#tab-1").await;
    browser.expect(state, ["?tab=1", "1"]).await;
    let held = network.hold().await;
    browser.click("#tab-2").await;
    browser.back().await.unwrap();
    browser.expect("location.search", "").await;
    drop(held);
    network.expect_posts(3).await;
    browser.expect_idle().await;
    browser.expect(state, ["", "0"]).await;
    browser.forward().await.unwrap();
    browser.expect(state, ["?tab=1", "1"]).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn waiting_clicks_and_a_live_edit_run_before_a_plain_link_or_form_leaves() {
    for way_out in ["a", "#go"] {
        let (browser, network, _) = panel().await;
        let held = network.hold().await;
        for button in ["#a", "#b", "#a"] {
            browser.click(button).await;
        }
        browser.type_in("#live", "typed").await;
        browser.click(way_out).await;
        drop(held);
        browser.expect_text("h1", "a,b,a,typed").await;
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_redirect_drops_the_second_of_a_double_click_and_waits_for_other_clicks() {
    let (browser, network, _) = panel().await;
    let held = network.hold().await;
    browser.double_click("#leave").await;
    for button in ["#a", "#b", "#a"] {
        browser.click(button).await;
    }
    drop(held);
    browser.expect_text("h1", "leave,a,b,a").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_link_that_waited_for_an_event_that_failed_stays_to_show_why() {
    let (browser, network, _) = panel().await;
    let held = network.hold().await;
    browser.click("#fault").await;
    browser.click("a").await;
    drop(held);
    browser.element(".seh-error").await;
    browser.click("#b").await;
    browser.expect_text("output", "b").await;
    browser.click("a").await;
    browser.expect_text("h1", "b").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_click_on_a_control_that_the_first_reply_has_removed_is_dropped() {
    let (browser, network, _) = panel().await;
    let held = network.hold().await;
    // The rows have no ids, so the first one's elements may stay, as those of another row.
    browser.double_click("li button").await;
    browser.click("li:last-child button").await;
    browser.double_click("#a").await;
    drop(held);
    browser.expect_text("output", "-x,-z,a,a").await;
    browser.expect_count(".seh-error", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_file_that_has_changed_on_disk_must_be_chosen_again() {
    let (browser, _, _) = panel().await;
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("notes.txt");
    let changes: [&dyn Fn(); 2] =
        [&|| std::fs::write(&path, "cut").unwrap(), &|| std::fs::remove_file(&path).unwrap()];
    for change in changes {
        std::fs::write(&path, "the first text").unwrap();
        browser.type_in("[type=file]", path.to_str().unwrap()).await;
        browser.eval("document.querySelector('[type=file]').files[0].text()").await;
        // A browser compares times of change, and may round them.
        let file = std::fs::File::options().write(true).open(&path).unwrap();
        change();
        file.set_modified(std::time::SystemTime::UNIX_EPOCH).unwrap();
        browser.click("#attach").await;
        let message = "“notes.txt” has changed or moved. Choose the file again.";
        browser.expect_text(".seh-error", message).await;
    }
    std::fs::write(&path, "new").unwrap();
    browser.type_in("[type=file]", path.to_str().unwrap()).await;
    browser.click("#attach").await;
    browser.expect_text("output", "new").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_dialog_that_opens_on_a_filled_field_has_the_caret_at_its_end() {
    let (browser, _, _) = panel().await;
    browser.click("#edit").await;
    browser.element("dialog input:focus").await;
    assert_eq!(browser.eval("document.activeElement.selectionStart").await, "filled".len());
    retype(&browser, "dialog input", "done\n").await;
    browser.expect_text("output", "done").await;
}

/// Whether `log` is `actions` in order, without some of those that failed.
fn follows(log: &[String], actions: &[(String, bool)]) -> bool {
    let Some(((entry, failed), later)) = actions.split_first() else { return log.is_empty() };
    (log.first() == Some(entry) && follows(&log[1..], later)) || (*failed && follows(log, later))
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn on_a_random_network_actions_run_once_and_in_order_and_the_page_shows_the_server() {
    let (browser, _, shared) = panel().await;
    let mut failures = 0;
    for seed in 0..20 {
        shared.lock().log.clear();
        browser.refresh().await.unwrap();
        let play = format!("import('/chaos.js').then((it) => it.play({seed}))");
        let actions: Vec<(String, bool)> =
            serde_json::from_value(browser.eval(&play).await).unwrap();
        let (log, rows) = {
            let data = shared.lock();
            (data.log.clone(), Vec::from_iter(data.rows.iter().map(|row| row.1)))
        };
        assert!(follows(&log, &actions), "seed {seed}: {actions:?} gave {log:?}");
        let shown = format!("[document.querySelector('output').textContent, {TICKS}]");
        assert_eq!(browser.eval(&shown).await, json!([log.join(","), rows]), "seed {seed}");
        let left = browser.eval("add.value").await;
        assert!(!log.iter().any(|entry| left == **entry), "seed {seed}: {left} ran, and is back");
        failures += actions.iter().filter(|action| action.1).count();
    }
    assert!(failures > 0, "the network never failed for good");
}
