//! Mounting, visitors, and events over real connections.

use std::sync::{Arc, Barrier};
use std::time::Duration;

use axum::http::Method;
use axum::response::Html;
use axum::routing::get;
use axum::{Extension, Router};
use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::store::Retention;
use serde::{Deserialize, Serialize};
use tokio::task::JoinSet;

use crate::client::{FORM, SCRIPT, Visitor};
use crate::dashboard;
use crate::probe::{Counter, Increment, counter, counter_app};

async fn counter_page() -> (Visitor, String) {
    let visitor = Visitor::of(counter_app(Widgets::new())).await;
    let up = visitor.get("/").await.url(".up");
    (visitor, up)
}

#[tokio::test]
async fn parallel_increments_are_all_counted() {
    let (visitor, up) = counter_page().await;
    let mut clicks = JoinSet::new();
    for _ in 0..20 {
        let (visitor, up) = (visitor.clone(), up.clone());
        clicks.spawn(
            async move { visitor.event(&up, "").await.text("output").parse::<u8>().unwrap() },
        );
    }
    let mut counts = clicks.join_all().await;
    counts.sort_unstable();
    assert_eq!(counts, Vec::from_iter(1..=20));
}

#[tokio::test]
async fn a_client_cannot_set_state_or_send_undeclared_events() {
    let (visitor, up) = counter_page().await;
    let reset = visitor.event(&up.replace("Increment", "Reset"), "count=999").await;
    assert_eq!(reset.refusal(), "400 That is no longer possible, because the page has changed.");
    assert_eq!(visitor.get(&up).await.status, 405);
    assert_eq!(visitor.event(&up, "count=999").await.text("output"), "1");
}

#[tokio::test]
async fn a_page_belongs_to_its_visitor() {
    let (visitor, up) = counter_page().await;
    let stranger = Visitor::new(&visitor.origin);
    assert_eq!(stranger.event(&up, "").await.status, 410);
    let first = stranger.get("/").await;
    assert_eq!(stranger.event(&up, "").await.status, 410);
    assert_eq!(visitor.event(&up, "").await.text("output"), "1");

    let cookie = first.header("set-cookie");
    assert!(cookie.ends_with("; HttpOnly; SameSite=Lax; Path=/"), "{cookie}");
    assert_eq!(first.header("cache-control"), "no-store");
    assert!(!stranger.get("/").await.headers.contains_key("set-cookie"));
}

#[tokio::test]
async fn the_visitors_cookie_is_found_among_the_sites_others() {
    let visitor = Visitor::of(counter_app(Widgets::new())).await;
    let page = visitor.get("/").await;
    let (up, own) = (page.url(".up"), page.header("set-cookie").split(';').next().unwrap());
    let send = async |cookies: String| {
        Visitor::new(&visitor.origin).post(&up, &[SCRIPT, ("cookie", &cookies)], "").await.status
    };
    assert_eq!(send(format!("a=é; seh-visitor=stale;{own}; b")).await, 200);
    for other in [format!("x{own}"), format!("{own}0"), own.replace('=', "s=")] {
        assert_eq!(send(other.clone()).await, 410, "{other}");
    }
}

#[tokio::test]
async fn behind_https_the_cookie_is_secure() {
    let visitor = Visitor::of(counter_app(Widgets::new().https(true))).await;
    let page = visitor.get("/").await;
    let cookie = page.header("set-cookie");
    assert!(cookie.starts_with("__Host-") && cookie.contains("; Secure"), "{cookie}");
    assert_eq!(visitor.event(&page.url(".up"), "").await.text("output"), "1");
}

#[tokio::test]
async fn a_post_from_another_site_is_forbidden() {
    let (visitor, up) = counter_page().await;
    let foreign = [
        ("sec-fetch-site", "cross-site"),
        ("sec-fetch-site", "same-site"),
        ("origin", "http://other.test"),
    ];
    for header in foreign {
        assert_eq!(visitor.post(&up, &[SCRIPT, header], "").await.status, 403, "{header:?}");
    }
    let own = visitor.post(&up, &[SCRIPT, ("origin", &visitor.origin)], "").await;
    assert_eq!(own.text("output"), "1");
}

#[tokio::test]
async fn an_expired_page_is_told_to_reload() {
    let widgets = Widgets::new().retention(Retention::new(10, Duration::ZERO));
    let visitor = Visitor::of(counter_app(widgets)).await;
    let up = visitor.get("/").await.url(".up");
    assert_eq!(visitor.event(&up, "").await.refusal(), "410 This page has expired.");

    for (referrer, back) in
        [("http://here.test/?a=1", "/?a=1"), ("http://here.test//other.test/", "/other.test/")]
    {
        let plain = visitor.post(&up, &[("referer", referrer)], "").await;
        assert_eq!((plain.status, plain.header("location")), (303, back));
    }
    assert_eq!(visitor.post(&up, &[], "").await.text("p"), "This page has expired.");
}

#[tokio::test]
async fn a_failure_stores_nothing_and_tells_the_visitor_nothing() {
    let visitor = Visitor::of(counter_app(Widgets::new())).await;
    let page = visitor.get("/").await;
    for button in [".error", ".panic"] {
        let answer = visitor.event(&page.url(button), "").await;
        assert_eq!(answer.refusal(), "500 Something went wrong on the server.");
    }
    assert_eq!(visitor.event(&page.url(".up"), "").await.text("output"), "1");
}

#[tokio::test]
async fn an_event_for_a_removed_widget_is_a_clear_error() {
    let visitor = Visitor::of(dashboard::router(Widgets::new())).await;
    let form = visitor.get("/").await.url("#comments form");
    let delete = visitor.event(&form, "author=A&text=B").await.url("#comment-1 button");
    assert_eq!(visitor.event(&delete, "").await.status, 200);
    let again = visitor.event(&delete, "").await;
    assert_eq!(again.refusal(), "404 That is no longer possible, because the page has changed.");
}

#[tokio::test]
async fn widgets_mount_under_any_prefix() {
    let app = Router::new()
        .route("/", get("the host's own page"))
        .nest("/a/{tenant}", Router::new().nest("/b", counter_app(Widgets::new())))
        .nest("/proxied", counter_app(Widgets::new().proxy_prefix("/outer/")));
    let visitor = Visitor::of(app).await;
    for (path, public) in [("/a/acme/b", ""), ("/proxied", "/outer")] {
        let page = visitor.get(path).await;
        let inner = |url: String| {
            assert!(url.starts_with(&format!("{public}{path}")), "{url}");
            url[public.len()..].to_owned()
        };
        let script = visitor.get(&inner(page.url("script"))).await;
        assert_eq!(script.header("content-type"), "text/javascript; charset=utf-8");
        let second = inner(visitor.event(&inner(page.url(".up")), "").await.url(".up"));
        let back = inner(visitor.post(&second, &[], "").await.header("location").to_owned());
        assert_eq!(visitor.get(&back).await.text("output"), "2");
    }
}

#[tokio::test]
async fn parts_of_one_page_share_a_visitor_and_keep_their_state_without_javascript() {
    let index = async |visit: Visit| {
        let (a, b) = tokio::try_join!(visit.part(counter("a")), visit.part(counter("b"))).unwrap();
        Html(html! { (a) hr; (b) }.0)
    };
    let routes = Router::new().route("/", get(index)).route("/plain", get("no widgets"));
    let visitor = Visitor::of(Widgets::new().register::<Counter>().into_router(routes)).await;
    let plain = visitor.get("/plain").await;
    assert!(
        !plain.headers.contains_key("set-cookie") && !plain.headers.contains_key("cache-control")
    );

    let mut page = visitor.get("/").await;
    for button in ["#a .up", "#b .up", "#a .up"] {
        page = visitor.get(visitor.post(&page.url(button), &[], "").await.header("location")).await;
    }
    assert_eq!([page.text("#a output"), page.text("#b output")], ["2", "1"]);
}

#[tokio::test]
async fn without_javascript_a_form_posts_and_redirects_to_its_errors() {
    let visitor = Visitor::of(dashboard::router(Widgets::new())).await;
    let page = visitor.get("/?tab=events").await;
    let posted = visitor.post(&page.url("#set form"), &[FORM], "count=lots").await;
    let back = posted.header("location");
    assert!(posted.status == 303 && back.starts_with("/?tab=events&seh.dashboard="), "{back}");

    let page = visitor.get(back).await;
    assert_eq!(page.text("#set .error"), "Enter a whole number.");
    assert_eq!(page.attribute("#set input", "value"), "lots");

    // The URL gives a copy of the state to its visitor, on its own page only.
    visitor.post(&page.url("#set form"), &[FORM], "count=7").await;
    assert_eq!(visitor.get(back).await.text("#counter output"), "0");
    assert!(!Visitor::new(&visitor.origin).get(back).await.body.contains("lots"));
    assert!(!visitor.get(&back.replace("events", "updates")).await.body.contains("lots"));
}

/// Does what its events say, with the application's barrier.
#[derive(Default, Serialize, Deserialize)]
struct Agent;

#[derive(Event, Deserialize)]
struct Go {
    to: String,
}

type Gate = Arc<Barrier>;

impl Widget<Gate> for Agent {
    const KIND: &str = "agent";

    fn setup(setup: &mut Setup<Self, Gate>) {
        setup.accept::<Go>();
        setup.accept::<Increment>();
        setup.on().bind(|go: &mut Go, cx| cx.update(Update::redirect(&go.to)));
        setup.on().bind(|_: &mut Increment, cx| {
            cx.app().wait();
            cx.update(Update::text(cx.extension::<&str>().unwrap()));
        });
    }

    fn view(&self, view: &View<'_, Gate>) -> Markup {
        html! { (view.button(&Increment, view.extension::<&str>().unwrap())) p { (view.form::<Go>().action()) } }
    }
}

async fn agent(waiting: usize) -> Visitor {
    let index = get(|visit: Visit<Gate>| visit.page("", Node::new("agent", Agent)));
    let widgets = Widgets::with_app(Arc::new(Barrier::new(waiting))).register::<Agent>();
    Visitor::of(
        widgets.into_router(Router::new().route("/shop/cart", index)).layer(Extension("Ann")),
    )
    .await
}

/// The runtime has one thread, and no handler returns until all eight are running.
#[tokio::test]
async fn handlers_block_without_stalling_the_server() {
    let visitor = agent(8).await;
    let mut clicks = JoinSet::new();
    for _ in 0..8 {
        let (visitor, url) = (visitor.clone(), visitor.get("/shop/cart").await.url("button"));
        clicks.spawn(async move { visitor.event(&url, "").await.text("body") });
    }
    assert_eq!(clicks.join_all().await, ["Ann"; 8]);
}

#[tokio::test]
async fn without_javascript_a_redirect_leads_where_the_script_would_go() {
    let visitor = agent(1).await;
    let go = visitor.get("/shop/cart?a=1").await.text("p");
    let cases = [
        ("/done", "/done"),
        ("pay", "/shop/pay"),
        ("%3Fb=2", "/shop/cart?b=2"),
        ("https://pay.test/é%0AX:+1", "https://pay.test/%C3%A9%0AX:%201"),
    ];
    for (to, location) in cases {
        assert_eq!(
            visitor.post(&go, &[FORM], format!("to={to}")).await.header("location"),
            location
        );
    }
}

#[tokio::test]
async fn an_error_that_no_view_shows_still_reaches_the_visitor() {
    let visitor = agent(1).await;
    let go = visitor.get("/shop/cart").await.text("p");
    assert_eq!(visitor.event(&go, "").await.refusal(), "422 to: This field is required.");
    let plain = visitor.send(Method::POST, &go, &[], "").await.unwrap();
    assert_eq!((plain.status, plain.text("p")), (422, "to: This field is required.".into()));
}

#[tokio::test]
async fn a_visit_outside_the_widgets_router_is_a_server_error() {
    let app = Router::new().route("/", get(|visit: Visit| visit.page("", counter("counter"))));
    assert_eq!(Visitor::of(app).await.get("/").await.status, 500);
}
