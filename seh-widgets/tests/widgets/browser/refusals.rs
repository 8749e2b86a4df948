//! Logins, proxies, cookies and deployments: the visitor is told, or taken where they must go.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::Router;
use axum::extract::Request;
use axum::http::{HeaderValue, Method, StatusCode};
use axum::middleware::{Next, from_fn, map_request, map_response};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::get;
use seh_widgets::Widgets;
use tokio::sync::Barrier;

use super::Browser;
use crate::client::{Visitor, serve};
use crate::probe::counter_app;

/// A counter, before which `guard` stands once the page is open.
async fn guarded(
    guard: impl Fn(&Request) -> Option<Response> + Clone + Send + Sync + 'static,
) -> Browser {
    let is_open = Arc::new(AtomicBool::new(false));
    let is_guarding = Arc::clone(&is_open);
    let layer = from_fn(move |request: Request, next: Next| {
        let answer = guard(&request).filter(|_| is_guarding.load(Ordering::SeqCst));
        async move {
            match answer {
                Some(answer) => answer,
                None => next.run(request).await,
            }
        }
    });
    let browser = Browser::open(counter_app(Widgets::new()).layer(layer)).await;
    is_open.store(true, Ordering::SeqCst);
    browser
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn whatever_middleware_answers_the_visitor_sees_an_error() {
    static ANSWERS: [(StatusCode, &str, &str); 5] = [
        (
            StatusCode::UNAUTHORIZED,
            "{}",
            "The server could not do that (401). Please sign in again.",
        ),
        (StatusCode::UNAUTHORIZED, r#"{"error":"Your login ended."}"#, "Your login ended."),
        (StatusCode::FORBIDDEN, r#"{"error":{"code":7}}"#, "The server could not do that (403)."),
        (StatusCode::TOO_MANY_REQUESTS, "null", "The server could not do that (429)."),
        (StatusCode::OK, "<h1>Hotel network</h1>", "The server could not do that (200)."),
    ];
    let browser = guarded(|request| {
        let name = request.headers().get("cookie")?.to_str().ok()?.split_once("case=")?.1;
        let (status, body, _) = ANSWERS[name[..1].parse::<usize>().ok()?];
        Some((status, body).into_response())
    })
    .await;
    for (case, (.., message)) in ANSWERS.into_iter().enumerate() {
        browser.eval(&format!("document.cookie = 'case={case}'")).await;
        browser.click(".up").await;
        browser.expect_texts(".seh-error", &[message]).await;
    }
    browser.eval("document.cookie = 'case=none'").await;
    browser.click(".up").await;
    browser.expect_text("output", "1").await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_redirect_to_another_origin_leads_to_its_login_page() {
    let login = serve(Router::new().route("/", get(Html("<h1>Sign in</h1>")))).await;
    for page_is_guarded in [true, false] {
        let login = login.clone();
        let browser = guarded(move |request| {
            let is_guarded = page_is_guarded || request.method() == Method::POST;
            let url = format!("{login}/?from={}", request.method());
            is_guarded.then(|| Redirect::to(&url).into_response())
        })
        .await;
        browser.click(".up").await;
        browser.expect_text("h1", "Sign in").await;
        browser
            .expect("location.search", if page_is_guarded { "?from=GET" } else { "?from=POST" })
            .await;
    }
}

fn message_has(word: &str) -> String {
    format!("document.querySelector('.seh-error')?.textContent.includes({word:?})")
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_browser_that_keeps_no_cookie_is_told_so() {
    let app = counter_app(Widgets::new()).layer(map_response(async |mut response: Response| {
        response.headers_mut().remove("set-cookie");
        response
    }));
    let browser = Browser::open(app).await;
    browser.click(".up").await;
    browser.expect(&message_has("cookie"), true).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_proxy_that_rewrites_the_host_is_named_as_the_cause() {
    let app = counter_app(Widgets::new()).layer(map_request(async |mut request: Request| {
        // Over plain HTTP, browsers send this header only to loopback.
        request.headers_mut().remove("sec-fetch-site");
        request.headers_mut().insert("host", HeaderValue::from_static("backend:3000"));
        request
    }));
    let browser = Browser::open(app).await;
    browser.click(".up").await;
    browser.expect(&message_has("proxy"), true).await;
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn two_pages_that_a_new_visitor_opens_at_once_both_work() {
    let both_asked = Arc::new(Barrier::new(2));
    let slow = from_fn(move |request: Request, next: Next| {
        let both_asked = Arc::clone(&both_asked);
        async move {
            if request.uri().query().is_some_and(|query| query.starts_with("tab")) {
                both_asked.wait().await;
            }
            next.run(request).await
        }
    });
    let tabs = get(Html("<iframe src='/?tab=1'></iframe><iframe src='/?tab=2'></iframe>"));
    let origin = serve(counter_app(Widgets::new()).route("/tabs", tabs).layer(slow)).await;
    let browser = Browser::launch(&format!("{origin}/tabs"), true).await;
    for tab in 0..2 {
        let find = |css| format!("frames[{tab}].document.querySelector({css:?})");
        browser.eval(&format!("{}.click()", find(".up"))).await;
        browser.expect(&format!("{}.textContent", find("output")), "1").await;
    }
}

#[tokio::test]
#[ignore = "needs a browser"]
async fn a_page_that_still_runs_the_released_script_goes_on_working() {
    const RELEASED: &str = include_str!("../../fixtures/widgets-0.1.0.js");
    let old_script = from_fn(async |request: Request, next: Next| {
        if !request.uri().path().ends_with(".js") {
            return next.run(request).await;
        }
        let script = format!("{RELEASED} window.isOld = true;");
        ([("content-type", "text/javascript")], script).into_response()
    });
    let browser = Browser::open(counter_app(Widgets::new()).layer(old_script)).await;
    browser.expect("window.isOld", true).await;
    for count in ["1", "2"] {
        browser.click(".up").await;
        browser.expect_text("output", count).await;
    }
    browser.click(".error").await;
    browser.expect_text(".seh-error", "Something went wrong on the server.").await;
}

#[tokio::test]
async fn only_the_servers_own_version_of_the_script_may_be_cached() {
    let visitor = Visitor::of(counter_app(Widgets::new())).await;
    let own = visitor.get("/").await.attribute("script", "src");
    for (url, cache) in [
        (own.clone(), "public, max-age=31536000, immutable"),
        (format!("{own}&worker"), "public, max-age=31536000, immutable"),
        (format!("{own}0"), "no-store"),
        ("/_seh/widgets.js".into(), "no-store"),
    ] {
        assert_eq!(visitor.get(&url).await.header("cache-control"), cache, "{url}");
    }
}
