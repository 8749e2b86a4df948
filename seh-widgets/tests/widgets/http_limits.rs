//! Requests that are too large or malformed, and storage that stays bounded.

use std::io::{BufRead, BufReader, Write};
use std::sync::Arc;
use std::time::Duration;

use seh_widgets::Widgets;
use seh_widgets::store::{MemoryStore, Retention, Store};

use crate::client::{MULTIPART, SCRIPT, Visitor, file_body};
use crate::dashboard;
use crate::probe::counter_app;

#[tokio::test]
async fn an_oversized_or_malformed_form_is_refused_and_changes_nothing() {
    let visitor = Visitor::of(dashboard::router(Widgets::new())).await;
    let page = visitor.get("/").await;
    let set = page.url("#set form");
    let too_long = "413 The form's text is too long: the limit is 64 KiB.";
    let cases = [
        (format!("a={}", "x".repeat(65 << 10)), too_long),
        (format!("a={}", "x".repeat(4 << 20)), too_long),
        ("a=1&".repeat(1000), "413 The form has too many fields: the limit is 1000."),
        (format!("a{}=1", "[a]".repeat(9)), "413 A field's name nests too deep: the limit is 8."),
        (
            format!("a{}=1", "%5B0%5D".repeat(9000)),
            "413 A field's name nests too deep: the limit is 8.",
        ),
        ("a=%FF".into(), "400 The request cannot be read: a field is not UTF-8."),
    ];
    for (fields, refusal) in cases {
        assert_eq!(visitor.event(&set, &format!("count=5&{fields}")).await.refusal(), refusal);
    }
    for content_type in
        [("content-type", "application/json"), MULTIPART, ("content-type", "multipart/form-data")]
    {
        assert_eq!(visitor.post(&set, &[SCRIPT, content_type], "count=5").await.status, 400);
    }
    assert_eq!(visitor.event(&page.url("#counter .up"), "").await.text("output"), "1");

    let at_the_limit = format!("count=5&a={}", "%C3%A9".repeat(((64 << 10) - 7) / 2));
    assert_eq!(visitor.event(&set, &at_the_limit).await.text("output"), "5");
}

#[tokio::test]
async fn an_upload_that_is_too_large_is_refused_and_a_retry_works() {
    let visitor = Visitor::of(dashboard::router(Widgets::new())).await;
    let form = visitor.get("/").await.url("#files form");
    let upload =
        async |name, size| visitor.post(&form, &[SCRIPT, MULTIPART], file_body(name, size)).await;
    for size in [(1 << 20) + 1, 20 << 20] {
        assert_eq!(
            upload("big", size).await.refusal(),
            "413 The upload is too large: the limit is 1 MiB."
        );
    }
    assert_eq!(upload("", 0).await.text(".error"), "Choose a file.");
    assert_eq!(upload("../../%22ø%22.txt", 1 << 20).await.text("ul"), "\"ø\".txt 1048576 bytes");
}

#[tokio::test]
async fn a_declared_length_is_refused_before_the_body_is_sent() {
    let visitor = Visitor::of(counter_app(Widgets::new())).await;
    let page = visitor.get("/").await;
    let (up, cookie) = (page.url(".up"), page.header("set-cookie").to_owned());
    let status = tokio::task::spawn_blocking(move || {
        let mut stream = std::net::TcpStream::connect(&visitor.origin["http://".len()..])?;
        stream.set_read_timeout(Some(Duration::from_secs(60)))?;
        write!(
            stream,
            "POST {up} HTTP/1.1\r\nHost: a\r\nCookie: {cookie}\r\nContent-Length: 9000000000\r\n\r\n"
        )?;
        BufReader::new(stream).lines().next().unwrap()
    });
    assert_eq!(status.await.unwrap().unwrap(), "HTTP/1.1 413 Payload Too Large");
}

#[tokio::test]
async fn ten_thousand_page_loads_stay_within_the_cap() {
    let store = Arc::new(MemoryStore::new());
    let retention = Retention::new(100, Duration::from_secs(3600));
    let visitor =
        Visitor::of(counter_app(Widgets::new().store(store.clone()).retention(retention))).await;
    let (idle, active) = (visitor.get("/").await.url(".up"), visitor.get("/").await.url(".up"));
    for load in 0..10_000 {
        assert_eq!(visitor.get("/").await.status, 200);
        if load % 50 == 0 {
            assert_eq!(visitor.event(&active, "").await.status, 200);
        }
    }
    assert_eq!(store.page_count().unwrap(), 100);
    assert_eq!(visitor.event(&idle, "").await.status, 410);
}
