//! The example's live cards, over HTTP.

use seh_widgets::Widgets;

use crate::client::{Answer, Visitor};
use crate::dashboard::router;

async fn dashboard(url: &str) -> (Visitor, Answer) {
    let visitor = Visitor::of(router(Widgets::new())).await;
    let page = visitor.get(url).await;
    (visitor, page)
}

#[tokio::test]
async fn the_search_follows_typing_and_bookmarks() {
    let (visitor, page) = dashboard("/?q=GEN").await;
    assert_eq!(page.text("#search .found"), "3 found");
    let live = page.attribute("#search form", "data-seh-live-input");
    assert_eq!(visitor.event(&live, "query=zi").await.text("li strong"), "Zinc");
    assert_eq!(visitor.event(&live, "query=").await.text(".found"), "30 found");
}

#[tokio::test]
async fn the_signup_is_checked_as_it_is_typed_and_shows_no_password() {
    let (visitor, page) = dashboard("/").await;
    let live = page.attribute("#signup form", "data-seh-live-input");
    let reply = visitor.event(&live, "username=Admin&password=abc123&seh-touched=username").await;
    assert_eq!((reply.status, reply.text(".error")), (422, "That name is taken.".into()));
    assert!(!reply.body.contains("at least 8") && !reply.body.contains("abc123"));
}

#[tokio::test]
async fn a_page_that_takes_the_place_of_one_with_a_running_job_says_that_it_was_cut_off() {
    let (visitor, page) = dashboard("/").await;
    let reply = visitor.event(&page.url("#job button"), "").await;
    assert_eq!(reply.text(".result"), "Counting…");
    assert!(reply.body.contains("counting=true"));
    let (_, after_restart) = dashboard("/?counting=true").await;
    assert_eq!(after_restart.text(".result"), "The count was cut off. Please start it again.");
}
