//! The board's widgets, tested without a server or a browser.

use std::time::Duration;

use axum::http::Extensions;
use seh_widgets::testing::TestPage;
use seh_widgets::{Denied, Error, Update};

use super::App;
use super::database::{Database, User};
use super::login::Login;
use super::shell::{Screen, Shell};

fn app() -> App {
    App { report_time: Duration::ZERO, ..App::new(Database::in_memory()) }
}

fn user(name: &str) -> User {
    User { name: name.into(), is_admin: name == "Ann" }
}

fn open(app: &App, name: &str, screen: Screen) -> Result<TestPage<App>, Error> {
    let mut request = Extensions::new();
    request.insert(user(name));
    TestPage::open_with(app.widgets(), &screen.path(), request, Shell::node(screen))
}

#[track_caller]
fn denial<T>(result: Result<T, Error>) -> Denied {
    match result.err() {
        Some(Error::Denied(denied)) => denied,
        other => panic!("not denied: {other:?}"),
    }
}

#[test]
fn a_stranger_signs_in_and_is_led_back_but_never_to_another_site() {
    let stranger = TestPage::open(app().widgets(), "/issues/2", Shell::node(Screen::Issue(2)));
    assert_eq!(denial(stranger), Denied::redirect("/login?next=/issues/2"));
    for (next, path) in [("/issues/2", "/issues/2"), ("//example.com", "/")] {
        let url = format!("/login?next={next}");
        let reply =
            TestPage::open(app().widgets(), &url, Login::node()).unwrap().click("#Bob").unwrap();
        assert_eq!(reply.cookies()[0].value(), "Bob");
        assert_eq!(reply.updates(), [Update::redirect(path).on("login")]);
    }
}

#[test]
fn a_page_that_was_left_open_does_not_exist_for_the_next_user() {
    let mut page = open(&app(), "Ann", Screen::Issue(1)).unwrap();
    page.set_extension(user("Bob"));
    assert!(matches!(page.submit("#comments form", &[("text", "Hi")]), Err(Error::Expired)));
}

#[test]
fn only_an_administrator_opens_the_panel_and_a_demoted_one_is_stopped() {
    let (app, forbidden) = (app(), Denied::forbidden("Only administrators manage the team."));
    assert_eq!(denial(open(&app, "Bob", Screen::Admin)), forbidden);

    let mut page = open(&app, "Ann", Screen::Admin).unwrap();
    page.click("#user-Bob button").unwrap();
    assert_eq!(page.text("#user-Bob .role"), "administrator");
    page.set_extension(User { is_admin: false, ..user("Ann") });
    assert_eq!(denial(page.click("#user-Bob button")), forbidden);
    assert_eq!(denial(page.publish("users")), forbidden);
}

#[test]
fn an_issue_that_does_not_exist_is_not_found() {
    assert_eq!(denial(open(&app(), "Ann", Screen::Issue(9))), Denied::not_found());
}

#[test]
fn a_new_issue_and_a_comment_appear_for_the_other_user() {
    let app = app();
    for (screen, form, field, last_row) in [
        (Screen::Issues, "#list form", "title", "#issue-3 a"),
        (Screen::Issue(1), "#comments form", "text", ".comments p"),
    ] {
        let [mut ann, mut bob] = ["Ann", "Bob"].map(|name| open(&app, name, screen).unwrap());
        assert!(ann.submit(form, &[(field, " ")]).unwrap().published().is_empty());
        assert_eq!(ann.text(".error"), "This cannot be empty.");
        let reply = ann.submit(form, &[(field, "<b>Hello")]).unwrap();
        bob.publish(&reply.published()[0]).unwrap();
        assert_eq!(bob.text(last_row), "<b>Hello");
    }
}

#[test]
fn the_second_of_two_edits_is_refused_once_and_keeps_its_text() {
    let app = app();
    let [mut ann, mut bob] = ["Ann", "Bob"].map(|name| open(&app, name, Screen::Issue(1)).unwrap());
    ann.submit("#details form", &[("title", "Ann's")]).unwrap();
    // A refusal for another reason must not hide the conflict.
    bob.submit("#details form", &[("title", "")]).unwrap();
    let reply = bob.submit("#details form", &[("title", "Bob's")]).unwrap();
    assert_eq!(reply.errors()[0].field(), "version");
    assert_eq!([bob.text("h1"), bob.value("[name=title]")], ["Ann's", "Bob's"]);

    bob.submit("#details form", &[]).unwrap();
    assert_eq!([bob.text("h1"), bob.value("[name=version]")], ["Bob's", "3"]);
}

#[test]
fn the_report_arrives_as_the_result_of_a_task() {
    let app = app();
    open(&app, "Bob", Screen::Issue(2))
        .unwrap()
        .submit("#comments form", &[("text", "Hi")])
        .unwrap();
    let mut page = open(&app, "Ann", Screen::Issues).unwrap();
    page.click("#report button").unwrap();
    assert_eq!(page.text("#report [role=status]"), "Counting…");
    page.run_tasks().unwrap();
    assert_eq!(page.text("#report li:last-child"), "Bob 1 comment");
}
