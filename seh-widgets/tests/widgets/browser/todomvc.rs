//! The TodoMVC example, against its specification. It is served under `default-src 'self'`.

#[path = "../../../examples/todomvc/app/mod.rs"]
mod app;

use std::time::Duration;

use super::Browser;
use super::network::{Fault, Network};
use crate::client::Visitor;
use crate::probe::HOSTILE;

const TITLES: &str = ".todo-list label";
const DONE: &str = ".completed label";
const TOGGLE_ALL: &str = ".toggle-all + label";
const ESCAPE: char = '\u{e00c}';
const BACKSPACE: &str = "\u{e003}";

async fn todos(titles: &[&str]) -> (Browser, Network) {
    let network = Network::default();
    let browser = Browser::open(network.before(app::router())).await;
    for title in titles {
        browser.type_in(".new-todo", &format!("{title}\n")).await;
    }
    browser.expect_texts(TITLES, titles).await;
    (browser, network)
}

async fn edit(browser: &Browser, id: u32, keys: &str) {
    browser.double_click(&format!("#todo-{id} label")).await;
    browser.element(&format!("#todo-{id}.editing .edit:focus")).await;
    browser.type_in(".edit", keys).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn todos_are_added_marked_counted_and_removed() {
    let (browser, _) = todos(&[]).await;
    browser.expect("document.activeElement.className", "new-todo").await;
    browser.expect_count(".main, .footer", 0).await;
    browser.type_in(".new-todo", &format!("   \n  milk \n{HOSTILE}\n")).await;
    browser.expect_texts(TITLES, &["milk", HOSTILE]).await;
    browser.expect_value(".new-todo", "").await;
    browser.expect_text(".todo-count", "2 items left").await;
    browser.expect_count(".clear-completed", 0).await;

    browser.click(TOGGLE_ALL).await;
    browser.expect_text(".todo-count", "0 items left").await;
    browser.click("#todo-2 .toggle").await;
    browser.expect_text(".todo-count", "1 item left").await;
    browser.expect_texts(DONE, &["milk"]).await;
    browser.expect_count(".toggle-all:checked", 0).await;
    browser.click("#todo-2 .toggle").await;
    browser.element(".toggle-all:checked").await;
    browser.click(TOGGLE_ALL).await;
    browser.expect_count(".completed, :checked", 0).await;

    browser.click("#todo-1 .toggle").await;
    browser.click(".clear-completed").await;
    browser.expect_texts(TITLES, &[HOSTILE]).await;
    browser.click("#todo-2 label").await;
    browser.click("#todo-2 .destroy").await;
    browser.expect_count(".main, .footer", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn an_edit_is_saved_by_enter_or_blur_dropped_by_escape_and_destroys_if_empty() {
    let (browser, network) = todos(&["a", "b", "c"]).await;
    edit(&browser, 1, "1 \n").await;
    browser.expect_texts(TITLES, &["a1", "b", "c"]).await;
    edit(&browser, 2, "2").await;
    browser.click(".new-todo").await;
    browser.expect_texts(TITLES, &["a1", "b2", "c"]).await;

    edit(&browser, 3, "3").await;
    let held = network.hold().await;
    browser.type_in(".edit", &ESCAPE.to_string()).await;
    browser.click(".new-todo").await;
    drop(held);
    browser.expect_count(".editing, [aria-busy]", 0).await;
    browser.expect_texts(TITLES, &["a1", "b2", "c"]).await;

    edit(&browser, 3, &format!("{BACKSPACE} \n")).await;
    browser.expect_texts(TITLES, &["a1", "b2"]).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn filters_follow_back_and_each_visitors_list_survives_a_reload() {
    let (browser, _) = todos(&["a", "b", "c"]).await;
    browser.click("#todo-1 .toggle").await;
    browser.click(".filters li:nth-child(2) a").await;
    browser.expect_texts(TITLES, &["b", "c"]).await;
    browser.click("#todo-2 .toggle").await;
    browser.expect_texts(TITLES, &["c"]).await;
    browser.click(".filters li:nth-child(3) a").await;
    browser.expect_texts(TITLES, &["a", "b"]).await;

    edit(&browser, 1, "").await;
    browser.refresh().await.unwrap();
    browser.expect_texts(".selected", &["Completed"]).await;
    browser.expect_count(".editing", 0).await;
    for (filter, titles) in [("Active", &["c"][..]), ("All", &["a", "b", "c"])] {
        browser.back().await.unwrap();
        browser.expect_texts(".selected", &[filter]).await;
        browser.expect_texts(TITLES, titles).await;
    }
    assert!(!Visitor::new(&browser.origin).get("/").await.body.contains("todo-list"));
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn nothing_is_lost_or_reordered_when_earlier_replies_are_slower() {
    let (browser, network) = todos(&[]).await;
    let slower_first = || [600, 300, 0].map(|ms| Fault::Delay(Duration::from_millis(ms)));
    network.plan(slower_first());
    browser.type_in(".new-todo", "milk\neggs\neggs\n\nbre").await;
    browser.expect_texts(TITLES, &["milk", "eggs", "eggs"]).await;
    browser.expect_value(".new-todo", "bre").await;

    network.plan(slower_first());
    for id in [1, 2, 1, 3] {
        browser.click(&format!("#todo-{id} .toggle")).await;
    }
    browser.expect_idle().await;
    browser.expect_texts(DONE, &["eggs", "eggs"]).await;
    browser.expect_count(".completed :checked", 2).await;
    browser.expect_count(":checked", 2).await;
    browser.expect_value(".new-todo", "bre").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_todo_is_edited_by_keyboard_alone() {
    let (browser, _) = todos(&["a", "b"]).await;
    browser.type_in("#todo-2 .toggle", "\t").await;
    for (keys, title) in [("2\n".into(), "b2"), (format!("3{ESCAPE}"), "b2")] {
        browser.type_in("#todo-2 .start-edit:focus", "\n").await;
        browser.type_in(".edit:focus", &keys).await;
        browser.expect_count(".editing", 0).await;
        browser.expect_texts(TITLES, &["a", title]).await;
    }
    browser.element("#todo-2 .start-edit:focus").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn leaving_an_unchanged_edit_does_not_undo_another_tabs_rename() {
    let (browser, _) = todos(&["a"]).await;
    edit(&browser, 1, "").await;
    let other_tab = "const page = new DOMParser().parseFromString(await (await fetch('/')).text(), 'text/html');
        const start = page.querySelector('.start-edit').getAttribute('formaction');
        const post = (url) => fetch(url, { method: 'POST', headers: { accept: 'application/json' } });
        await post(start);
        await post(start.replace('/Edit?', '/Save?by_key=true&title=renamed&'));";
    browser.eval(&format!("(async () => {{ {other_tab} }})()")).await;
    browser.click(".new-todo").await;
    browser.expect_count(".editing", 0).await;
    browser.expect_texts(TITLES, &["renamed"]).await;
}
