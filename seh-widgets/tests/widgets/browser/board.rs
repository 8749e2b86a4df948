//! The board example, with two users at once. It is served under `default-src 'self'`.

#[path = "../../../examples/board/app/mod.rs"]
mod app;

use super::Browser;
use crate::client::serve;

async fn sign_in(origin: &str, name: &str) -> Browser {
    let browser = Browser::launch(&format!("{origin}/issues/1"), true).await;
    browser.type_in(&format!("#{name}"), "\n").await;
    browser.expect_text(".user", name).await;
    browser
}

/// Ann and Bob work on one issue, by keyboard alone.
async fn work_together(anns_server: &str, bobs_server: &str) {
    let (ann, bob) = (sign_in(anns_server, "Ann").await, sign_in(bobs_server, "Bob").await);
    for (browser, keys) in [(&bob, "Bob's"), (&ann, "Ann's\n")] {
        browser.type_in("summary", "\n").await;
        browser.element("[name=title]").await.clear().await.unwrap();
        browser.type_in("[name=title]", keys).await;
    }
    ann.element("summary:focus").await;
    ann.type_in("[name=text]", "Renamed it.\n").await;
    bob.expect_text("h1", "Ann's").await;
    bob.expect_texts(".comments p", &["Renamed it."]).await;

    bob.expect_value("[name=title]:focus", "Bob's").await;
    bob.type_in("[name=title]", "\n").await;
    bob.element("details[open] .error").await;
    bob.type_in("[name=title]", "\n").await;
    ann.expect_text("h1", "Bob's").await;

    ann.type_in("nav a", "\n").await;
    ann.type_in("#report button", "\n").await;
    ann.type_in("#list input", "A third issue\n").await;
    ann.expect_text("#issue-3 a", "A third issue").await;
    ann.expect_texts("#report li", &["Ann 1 comment", "Bob 0 comments"]).await;

    ann.type_in("nav a + a", "\n").await;
    ann.type_in("#user-Bob button", "\n").await;
    ann.expect_text("#user-Bob .role", "administrator").await;
    bob.goto("/admin").await.unwrap();
    bob.type_in("#user-Ann button", "\n").await;
    ann.expect_text(".seh-error", "Only administrators manage the team.").await;
    ann.type_in("#sign-out", "\n").await;
    ann.element("#login").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn two_users_see_each_others_work_and_lose_none() {
    let server = serve(app::in_memory()).await;
    work_together(&server, &server).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_second_click_while_signing_in_does_not_cancel_the_redirect() {
    let browser = Browser::open(app::in_memory()).await;
    browser.eval("Ann.click(), Bob.click()").await;
    browser.expect_text(".user", "Ann").await;
    browser.expect_count(".seh-error", 0).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn an_edit_is_open_again_after_a_login() {
    let browser = sign_in(&serve(app::in_memory()).await, "Ann").await;
    browser.click("summary").await;
    browser.element("[name=title]").await.clear().await.unwrap();
    browser.type_in("[name=title]", "Draft").await;
    browser.delete_cookie("board-user").await.unwrap();
    browser.eval("document.querySelector('#details form').requestSubmit()").await;
    browser.click("#Ann").await;
    browser.expect_value("details[open] [name=title]", "Draft").await;
}

#[cfg(feature = "postgres")]
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs a browser, and PostgreSQL, named by SEH_TEST_POSTGRES"]
async fn two_users_work_together_on_two_servers() {
    let url = crate::stores::databases::empty_schema().await;
    let (first, second) = tokio::join!(app::on_postgres(&url), app::on_postgres(&url));
    work_together(&serve(first.unwrap()).await, &serve(second.unwrap()).await).await;
}
